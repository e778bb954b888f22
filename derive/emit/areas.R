# A tail of the gamma law at exp(y), or of the beta law at odds of exp(y): below y if `side` is -1,
# and above it if 1. It gives ln P, and then `count` derivatives of P in the shapes, each over P.
# These come from differentiating the series and continued fractions (Moore 1982; Boik and
# Robison-Cox 1998).
incomplete_tail <- function(side, count, y, ...) {
  n <- max(lengths(list(y, ...)))
  given <- lapply(list(y, ...), rep_len, n)
  own <- do.call(log_area, c(side, given))
  if (count == 0) return(list(own))
  is_gamma <- length(given) == 2
  smaller <- do.call(if (is_gamma) gamma_ratios else beta_ratios, given)
  # The derivatives of the two tails are opposite.
  share <- ifelse(smaller$side == side, 1, -exp(do.call(log_area, c(-side, given)) - own))
  columns <- (if (is_gamma) c(2, 4) else 2:6)[seq_len(count)]
  c(list(own), lapply(columns, function(i) ifelse(share == 0, 0, share * smaller$ratios[, i])))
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

gamma_ratios <- function(y, a) {
  z <- pmin(exp(y), 1e300)
  is_upper <- z > pmax(a + 2 * sqrt(a), 4)  # up to here the series is short, and 1 - P not small
  factor <- jet(NaN * y)
  factor <- filled(factor, !is_upper, gamma_series, z, a)
  factor <- filled(factor, is_upper, gamma_fraction, z, a)
  log_term <- jet(0, y - digamma(a + 1), aa = -trigamma(a + 1))
  list(side = ifelse(is_upper, 1, -1), ratios = ratios(log_term, factor))
}

# P and 1 - P, over z^a exp(-z) / Gamma(a + 1). The fraction is Legendre's.
gamma_series <- function(z, a) {
  summed(jet(1 + 0 * z), function(term, n) over(z * term, jet(a + n, 1)))
}

gamma_fraction <- function(z, a) {
  numerator <- function(n) n * jet(a - n, 1)
  over(jet(a, 1), continued(numerator, function(n) jet(z - a + 2 * n + 1, -1)))
}

# The upper tail is the lower one with the shapes exchanged.
beta_ratios <- function(y, a, b) {
  is_upper <- y > log((a + 1) / (b + 1))
  near <- ifelse(is_upper, b, a)
  far <- ifelse(is_upper, a, b)
  y <- ifelse(is_upper, -y, y)
  log_x <- stats::plogis(y, log.p = TRUE)
  log_rest <- stats::plogis(-y, log.p = TRUE)
  may_be_most <- near < pmin(far, 1)
  factor <- jet(NaN * y)
  factor <- filled(factor, may_be_most, beta_series, exp(log_x), near, far)
  factor <- filled(factor, !may_be_most, beta_fraction, exp(log_x), exp(log_rest), near, far)
  log_term <- jet(
    0, log_x + rise(0, near + 1, far), ifelse(may_be_most, 0, log_rest) + rise(0, far + 1, near),
    rise(1, near + 1, far), trigamma(near + far + 1), rise(1, far + 1, near)
  )
  found <- ratios(log_term, factor)
  found[which(is_upper), ] <- found[which(is_upper), c(1, 3, 2, 6, 5, 4)]
  list(side = ifelse(is_upper, 1, -1), ratios = found)
}

# P over choose(a + b, a) x^a, in a form that keeps the digits of 1 - P for a small a.
beta_series <- function(x, a, b) {
  total <- summed(over(jet(1 - b, 0, -1), jet(a + 1, 1)) * x, function(term, n) {
    grown <- times(times(term, jet(n + 1 - b, 0, -1)), jet(a + n, 1))
    over(grown, jet(a + n + 1, 1)) * x / (n + 1)
  })
  one <- jet(1 + 0 * x)
  over(one + times(jet(a, 1), total), one + over(jet(a, 1), jet(b, 0, 1)))
}

# P over choose(a + b, a) x^a (1 - x)^b. DiDonato and Morris's form keeps its digits next to x = 1.
beta_fraction <- function(x, rest, a, b) {
  numerator <- function(n) {
    odd <- jet(a + 2 * n - 1, 1)
    top <- times(jet(a + b + n - 1, 1, 1), jet(b - n, 0, 1))
    over(top, times(times(odd, odd), jet(a + n, 1))) * n * x^2
  }
  denominator <- function(n) {
    last <- over(jet(a * rest - b * x + 1 + n * (1 + rest), rest, -x), jet(a + 2 * n + 1, 1))
    if (n == 0) return(last)
    odd <- jet(a + 2 * n - 1, 1)
    last + n * over(odd + x * jet(b - n, 0, 1), times(odd, jet(a + n, 1)))
  }
  over(over(jet(b, 0, 1), jet(a + b, 1, 1)), continued(numerator, denominator))
}

# A polygamma function at z + h less that at z; by Taylor's series where these would cancel.
rise <- function(order, z, h) {
  series <- 0
  for (k in 1:8) series <- series + psigamma(z, order + k) * h^k / factorial(k)
  ifelse(h < z / 100, series, psigamma(z + h, order) - psigamma(z, order))
}

# Forward-mode differentiation: each row is a value and its derivatives in the shapes a and b.
jet <- function(value, a = 0, b = 0, aa = 0, ab = 0, bb = 0) {
  cbind(value, a, b, aa, ab, bb, deparse.level = 0)
}

crossed <- function(u, v) {
  jet(0, 0, 0, 2 * u[, 2] * v[, 2], u[, 2] * v[, 3] + u[, 3] * v[, 2], 2 * u[, 3] * v[, 3])
}

times <- function(u, v) {
  product <- u * v[, 1] + v * u[, 1] + crossed(u, v)
  product[, 1] <- u[, 1] * v[, 1]
  product
}

over <- function(u, v) {
  quotient <- u[, 1] / v[, 1]
  first_order <- (u - quotient * v) / v[, 1]
  first_order[, 1] <- quotient
  first_order - crossed(first_order, v) / v[, 1]
}

# Of factor exp(log_term), each over its value.
ratios <- function(log_term, factor) {
  log_term[, 1] <- 1
  times(log_term + crossed(log_term, log_term) / 2, factor / factor[, 1])
}

filled <- function(jets, is_used, method, ...) {
  used <- which(is_used)
  if (length(used)) jets[used, ] <- do.call(method, rows(list(...), used))
  jets
}

# A series, from its first term and the rule for the next. NaN where it does not converge.
MOST_TERMS <- 10000  # enough for a gamma shape of 1e6
summed <- function(term, following) {
  total <- term
  for (n in seq_len(MOST_TERMS)) {
    term <- following(term, n)
    total <- total + term
    is_open <- rowSums(abs(term) > 1e-17 * abs(total), na.rm = TRUE) > 0
    if (!any(is_open)) break
  }
  total[is_open, ] <- NaN
  total
}

# b(0) + a(1) / (b(1) + ...), as a series by Steed's method.
continued <- function(a, b) {
  last <- b(1)
  b(0) + summed(over(a(1), last), function(term, n) {
    ratio <- over(a(n + 1), last)
    last <<- b(n + 1) + ratio
    -over(times(term, ratio), last)
  })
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
