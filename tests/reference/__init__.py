"""Reference values, computed by routes that the package does not use.

fits.csv: the best log-likelihoods, to 1e-6, for the paper's data sets.
families.csv: other families on the ball bearings, by separate code in R and in scipy.
functions.csv: distribution functions at 80 digits, rounded to doubles.
information.csv: I_p to 50 digits, as the covariance of the censored score.
regressions.csv: the motorettes, by R's survreg; the ewd row by a dense profile.
posterior.csv, regression_posterior.csv: posterior points, by importance sampling, good to 0.5%.
"""

import csv
from pathlib import Path


def rows(name):
    with Path(__file__).with_name(f"{name}.csv").open() as file:
        return list(csv.DictReader(file))
