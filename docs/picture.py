"""Draw the README's picture: `python docs/picture.py`, or `make picture`."""

from pathlib import Path

from matplotlib.figure import Figure

import ewd

regression = ewd.regress(ewd.datasets.motorettes(), "arrhenius(temp_c)", "weibull")
figure = Figure(figsize=(6.4, 3.4), layout="constrained")
ewd.plots.life_stress(regression, figure.add_subplot(), use={"temp_c": 130})
figure.savefig(Path(__file__).with_name("life-stress.png"), dpi=110, metadata={"Software": None})
