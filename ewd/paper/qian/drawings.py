"""The paper's four figures, and the profile of its one case without a maximum."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ewd._types import Floats
from ewd.distributions.weibull import ExponentiatedWeibull
from ewd.fitting.estimation import quiet_fit
from ewd.generated.ewd_numpy import s
from ewd.output.figures import new_figure
from ewd.paper.qian.cases import Case, select

# A point (alpha, beta) in each region, which also places its label.
REGIONS = {"I": (2.0, 2.0), "II": (0.6, 0.5), "III": (3.0, 0.65), "IV": (0.25, 2.0)}
ALPHA, BETA, SIGMA = r"$\alpha$", r"$\beta$", r"$\sigma$"


def regions() -> Figure:
    figure, edge = new_figure(7, 5.4), 4
    axes, alpha = figure.subplots(), np.linspace(1e-3, edge, 2000)
    lower, upper = np.minimum(1, 1 / alpha), np.clip(1 / alpha, 1, edge)
    bands: list[tuple[ArrayLike, ArrayLike]] = [(upper, edge), (0, lower), (lower, 1), (1, upper)]
    for (name, point), band in zip(REGIONS.items(), bands, strict=True):
        axes.fill_between(alpha, *band, alpha=0.25, linewidth=0)
        axes.text(*point, f"{name}\n{_shape(point)}", ha="center", va="center")
    axes.plot(alpha, 1 / alpha, "k", label=r"$\alpha\beta = 1$")
    axes.axhline(1, color="k", linestyle="--", label=r"$\beta = 1$")
    axes.plot(1, 1, "ko", label="constant hazard")
    axes.set(xlim=(0, edge), ylim=(0, edge), xlabel=ALPHA, ylabel=BETA, title="Shape of the hazard")
    axes.legend()
    return figure


def sign_function() -> Figure:
    figure = new_figure(9, 6.4)
    for axes, (name, point) in zip(figure.subplots(2, 2).flat, REGIONS.items(), strict=True):
        turn = ExponentiatedWeibull(*point, 1).hazard_turning_point()
        root = turn and np.exp(turn ** point[1])
        z = np.linspace(1, 1 + 1.5 * (root - 1) if root else 4, 400)[1:]
        axes.plot(z, s(z, *point))
        axes.axhline(0, color="k", linewidth=0.6)
        title = f"{name}, {_shape(point)}: {ALPHA} = {point[0]:g}, {BETA} = {point[1]:g}"
        axes.set(xlabel="z", ylabel="s(z)", title=title)
    return figure


def surface(dataset: str) -> Figure:
    (case,) = select(dataset=dataset, model="eed", percent=10)
    best, figure = case.fit.params, new_figure(11, 4.8)
    reach = np.linspace(-2.5, 2.5, 81) * np.sqrt(case.fit.covariance().diagonal())[:, None]
    alpha, sigma = np.meshgrid(
        *(best[name] * np.exp(reach[i] / best[name]) for i, name in [(0, "alpha"), (2, "sigma")])
    )
    loglik = _eed_loglik(case, alpha, sigma)
    solid, flat = figure.add_subplot(1, 2, 1, projection="3d"), figure.add_subplot(1, 2, 2)
    solid.plot_surface(alpha, sigma, loglik, cmap="viridis")
    solid.set(xlabel=ALPHA, ylabel=SIGMA)
    solid.set_zlabel("log-likelihood", labelpad=10)
    solid.set_box_aspect(None, zoom=0.9)
    levels = np.round(case.fit.loglik - np.array([16, 8, 4, 2, 1, 0.3]), 1)
    flat.clabel(flat.contour(alpha, sigma, loglik, levels, colors="C0", linestyles="-"), fmt="%.1f")
    flat.plot(best["alpha"], best["sigma"], "k+", markersize=12, label="maximum")
    flat.plot(case.printed[0], case.printed[2], "C3o", fillstyle="none", label="printed")
    flat.set(xlabel=ALPHA, ylabel=SIGMA)
    flat.legend()
    figure.suptitle(f"Log-likelihood: {case.name}")
    return figure


def profile() -> Figure:
    (case,) = select(dataset="fibres", model="ewd", percent=20)
    figure, alphas = new_figure(7, 4.6), np.geomspace(0.01, 0.7, 40)
    axes = figure.subplots()
    logliks = [quiet_fit(case.data, fixed={"alpha": alpha}).loglik for alpha in alphas]
    axes.semilogx(alphas, logliks, label="profile")
    limit = f"power-function limit, {case.fit.loglik:.4f}"
    axes.axhline(case.fit.loglik, color="k", linestyle="--", linewidth=0.8, label=limit)
    axes.plot(case.printed[0], -case.printed_loss, "C3o", label=f"printed, {-case.printed_loss}")
    axes.set(xlabel=ALPHA, ylabel=f"log-likelihood at the best {BETA} and {SIGMA}")
    axes.set(title=f"No maximum: {case.name}")
    axes.legend()
    return figure


def _shape(point: tuple[float, float]) -> str:
    return str(ExponentiatedWeibull(*point, 1).hazard_shape())


def _eed_loglik(case: Case, alpha: Floats, sigma: Floats) -> Floats:
    data, life = case.data, ExponentiatedWeibull(alpha[..., None], 1, sigma[..., None])
    terms = np.where(data.failed, life.logpdf(data.lower), life.logsf(data.lower))
    return np.asarray(terms @ data.counts)


FIGURES: dict[str, Callable[[], Figure]] = {
    "figure1_regions.png": regions,
    "figure2_s.png": sign_function,
    "figure3_bearings.png": partial(surface, "bearings"),
    "figure4_fibres.png": partial(surface, "fibres"),
    "fibres_profile.png": profile,
}
