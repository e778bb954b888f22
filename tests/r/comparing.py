# Ours and R's own, called with the same options.
AGREE = """
agree <- function(name, own, x, ...) for (log in c(FALSE, TRUE)) {
  both <- function(prefix, ...) lapply(paste0(prefix, c(name, own)), function(f) get(f)(...))
  check <- function(pair) near(pair[[1]], pair[[2]])
  check(both("d", x, ..., log = log))
  p <- if (log) -c(Inf, 1e4, 690, 3, 0.5, 1e-20, 1e-300, 0) else c(0, 1e-300, 1e-20, 0.3, 0.9, 1)
  for (lower in c(TRUE, FALSE)) {
    check(both("p", x, ..., lower.tail = lower, log.p = log))
    # R 4.2's own qnorm has few digits past a probability of exp(-750).
    if (own %in% c("lnorm", "norm")) p <- p[p != -1e4]
    if (own == "weibull" && lower) p <- p[p != -1e4]
    check(both("q", p, ..., lower.tail = lower, log.p = log))
  }
}
"""
