"""`ewd fit`."""

import ewd
from ewd.cli import options, output
from ewd.cli.data_options import reads_life_data


@reads_life_data
def fit(
    groups: dict[str | None, ewd.LifeData],
    model: options.Model = "ewd",
    fix: options.Fix = None,
    as_json: output.AsJson = False,
) -> None:
    """Fit a model to failure times by maximum likelihood."""
    fits = {name: ewd.fit(data, model, options.fixed_values(fix)) for name, data in groups.items()}
    if as_json:
        documents = {name: each.to_dict() for name, each in fits.items()}
        output.show_json(documents.get(None) or {"groups": documents})
    else:
        output.show("\n\n".join(map(str, fits.values())))
