# A tail of the gamma law at exp(y), or of the beta law at odds of exp(y): below y if `side` is -1,
# and above it if 1. It gives ln P, and then `count` derivatives of P in the shapes, each over P.
standard_tail <- function(density, weights, side, count, y, ...) {
  n <- max(lengths(list(y, ...)))
  y <- rep_len(y, n)
  shapes <- lapply(list(...), rep_len, n)
  own <- do.call(log_area, c(list(side, y), shapes))
  if (count == 0) return(list(own))
  # The derivatives of the two tails are opposite, and the lesser has the easier integral.
  other <- do.call(log_area, c(list(-side, y), shapes))
  way <- ifelse(own < other, side, -side)
  share <- ifelse(own < other, 1, -exp(other - own))
  ratios <- matrix(ifelse(share == 0, 0, NaN), n, count)
  for (i in which(share != 0)) {
    ratios[i, ] <- share[i] * mean_weights(density, weights, way[i], count, y[i], rows(shapes, i))
  }
  c(list(own), split(ratios, col(ratios)))
}

log_area <- function(side, y, a, b = NULL) {
  if (is.null(b)) {
    below <- rep(side < 0, length(y))
    tail <- function(lower) stats::pgamma(exp(y), a, lower.tail = lower, log.p = TRUE)
    leading <- a * y - lgamma(a + 1)
  } else {
    # From the nearer end, whose distance is not rounded.
    below <- xor(side < 0, y > 0)
    near <- ifelse(y > 0, b, a)
    far <- ifelse(y > 0, a, b)
    y <- -abs(y)
    tail <- function(lower) {
      value <- stats::pbeta(stats::plogis(y), near, far, lower.tail = lower, log.p = TRUE)
      ifelse(value == -Inf, NaN, value)  # pbeta has underflowed
    }
    leading <- near * y - log(near) - lbeta(near, far)
  }
  # Where exp(y) underflows, the series has only its leading term.
  rest <- ifelse(leading < -1, log1p(-exp(leading)), log(-expm1(leading)))
  ifelse(y < -700, ifelse(below, leading, rest), ifelse(below, tail(TRUE), tail(FALSE)))
}

# Over the tail that lies `way` from y, in units in which the density falls by a factor e.
mean_weights <- function(density, weights, way, count, y, shapes) {
  beyond <- function(formula, distance) do.call(formula, c(list(y + way * distance), shapes))
  top <- beyond(density, 0)
  if (!isTRUE(top > 10 * DEEPEST)) return(NaN)
  units <- 2^(-40:40)
  unit <- units[match(TRUE, beyond(density, units) < top - 1, length(units))]
  total <- function(weight) {
    integrand <- function(s) {
      mass <- exp(beyond(density, unit * s) - top)
      ifelse(mass > 1e-100, mass * weight(unit * s), 0)
    }
    tolerance <- 1e-11 + 1e-14 * abs(top)
    failed <- function(error) NaN
    tryCatch(stats::integrate(integrand, 0, Inf, rel.tol = tolerance)$value, error = failed)
  }
  sums <- vapply(seq_len(count), function(i) total(function(d) beyond(weights, d)[[i]]), 0)
  sums / total(function(distance) 1)
}

# These subtract ln(1 - F) from a term of its own size, so they are not trusted past DEEPEST.
DEEPEST <- -1e5
shallow <- function(formula) {
  force(formula)
  function(x, ...) {
    lost <- ifelse(logsf(x, ...) < DEEPEST, NaN, 0)
    value <- formula(x, ...)
    if (is.list(value)) lapply(value, `+`, lost) else value + lost
  }
}
log_hazard <- shallow(log_hazard)
score_sf <- shallow(score_sf)
hessian_sf <- shallow(hessian_sf)
