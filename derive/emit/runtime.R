# The rest is the same for every family, and makes the formulas behave as R's own functions do.
# `theta` is a list with a vector for each parameter.

density <- function(x, log, ...) {
  checked(x, list(...), function(x, theta) unlogged(log_density(x, theta), log))
}

probability <- function(x, lower.tail, log.p, ...) {
  checked(x, list(...), function(x, theta) unlogged(log_tail(x, theta, lower.tail), log.p))
}

quantile <- function(p, lower.tail, log.p, ...) {
  checked(p, list(...), function(p, theta) inverse(if (log.p) p else log(p), theta, lower.tail))
}

random <- function(n, ...) {
  p <- stats::runif(n)
  theta <- lapply(list(...), function(each) rep_len(if (length(each)) each else NA, length(p)))
  checked(p, theta, function(p, theta) inverse(log(p), theta, FALSE), warn.na = TRUE)
}

hazard <- function(x, log, ...) {
  checked(x, list(...), function(x, theta) {
    value <- within_support(log_hazard, x, theta, -Inf, Inf)
    # Where F is below the rounding of 1, the hazard is the density.
    early <- which(x == support[1] | (is.nan(value) & log_tail(x, theta, TRUE) < -40))
    value[early] <- log_density(x[early], rows(theta, early))
    last <- which(x == Inf & x == support[2])
    value[last] <- limits(log_hazard, 2, rows(theta, last))
    unlogged(value, log)
  })
}

cumulative_hazard <- function(x, log, ...) {
  checked(x, list(...), function(x, theta) {
    value <- 0 - log_tail(x, theta, FALSE)
    if (log) ifelse(value < 1e-17 & !is.nan(value), log_tail(x, theta, TRUE), log(value)) else value
  })
}

# A matrix with a row for each x, or an array with a square for each, as deriv() gives.
derivatives <- function(x, formula, before, order, ...) {
  entries(x, list(...), order, function(x, theta) within_support(formula, x, theta, before, NaN))
}

integrands <- function(p, ...) {
  entries(p, list(...), 2, function(p, theta) {
    first <- if (has_inverse) log(-log(p)) else inverse(log(p), theta, TRUE)
    at(fisher_integrands, ifelse(p > 0 & p < 1, first, NaN), theta)
  })
}

entries <- function(x, theta, order, compute) {
  k <- length(parameters)
  places <- matrix(0, k, k)
  places[lower.tri(places, diag = TRUE)] <- seq_len(k * (k + 1) / 2)
  places <- if (order == 1) seq_len(k) else pmax(places, t(places))
  value <- checked(x, theta, compute, columns = max(places), call = sys.call(-2))
  array(value[, places], c(nrow(value), rep(k, order)), c(list(NULL), rep(list(parameters), order)))
}

# Recycles, passes NA through, and gives NaN with one warning for whatever has no value.
checked <- function(x, theta, compute, columns = NULL, warn.na = FALSE, call = sys.call(-2)) {
  force(call)
  given <- c(list(x), theta)
  if (!all(vapply(given, function(each) is.numeric(each) || is.logical(each), NA))) {
    stop(simpleError("Non-numeric argument to mathematical function", call))
  }
  n <- if (all(lengths(given) > 0)) max(lengths(given)) else 0
  long <- lapply(given, function(each) rep_len(as.double(each), n))
  absent <- Reduce(`|`, lapply(long, is.na))
  good <- which(!absent & do.call(is_valid, long[-1]))
  value <- matrix(NaN, n, max(columns, 1))
  value[Reduce(`|`, lapply(long, function(each) is.na(each) & !is.nan(each))), ] <- NA
  if (length(good)) {
    value[good, ] <- suppressWarnings(compute(long[[1]][good], rows(long[-1], good)))
  }
  if (anyNA(value[warn.na | !absent, ])) {
    warning(simpleWarning(if (warn.na) "NAs produced" else "NaNs produced", call))
  }
  if (is.null(columns)) attributes(value) <- attributes(given[[match(n, lengths(given))]])
  value
}

log_density <- function(x, theta) {
  value <- within_support(logpdf, x, theta, -Inf, -Inf)
  # Where even the logarithm of a tail overflows, the formula subtracts two infinities.
  lost <- which(is.nan(value))
  tails <- lapply(c(TRUE, FALSE), function(lower) log_tail(x[lost], rows(theta, lost), lower))
  value[lost[which(tails[[1]] < -1e300 | tails[[2]] < -1e300)]] <- -Inf
  for (side in which(is.finite(support))) {
    ends <- which(x == support[side])
    value[ends] <- limits(logpdf, side, rows(theta, ends))
  }
  value
}

log_tail <- function(x, theta, lower) {
  value <- if (lower) {
    within_support(logcdf, x, theta, -Inf, 0)
  } else {
    within_support(logsf, x, theta, 0, -Inf)
  }
  # Above 1 by more than rounding, the formula is no cdf at these parameters.
  value[which(value > 1e-12)] <- NaN
  pmin(value, 0)
}

inverse <- function(log.p, theta, lower) {
  value <- rep(NaN, length(log.p))
  value[which(log.p == -Inf)] <- support[2 - lower]
  value[which(log.p == 0)] <- support[1 + lower]
  inner <- which(log.p > -Inf & log.p < 0)
  value[inner] <- if (has_inverse) {
    at(if (lower) ppf_of_log else isf_of_log, log.p[inner], rows(theta, inner))
  } else {
    root(log.p[inner], rows(theta, inner), lower)
  }
  value
}

# The quantile to the last bit, from the lesser tail, by bisection.
root <- function(log.p, theta, lower) {
  greater <- log.p > log(0.5)
  target <- ifelse(greater, log(-expm1(log.p)), log.p)
  left <- which(xor(lower, greater))
  right <- which(!xor(lower, greater))
  excess <- function(x) {
    x[left] <- log_tail(x[left], rows(theta, left), TRUE) - target[left]
    x[right] <- target[right] - log_tail(x[right], rows(theta, right), FALSE)
    x
  }
  # A formula has no value only far out, on one side or the other of the first halfway point.
  centre <- halfway(support[1], support[2])
  is_past <- function(x) {
    gap <- excess(x)
    ifelse(is.na(gap), x > centre, gap >= 0)
  }
  ends <- bisect(is_past, rep(support[1], length(log.p)), rep(support[2], length(log.p)))
  sound <- lapply(ends, function(x) x %in% support | is.finite(excess(x)))
  ifelse(sound$low & sound$high, ifelse(ends$low == support[1], ends$low, ends$high), NaN)
}

bisect <- function(is_past, low, high) {
  repeat {
    middle <- halfway(low, high)
    open <- middle > low & middle < high
    if (!any(open)) return(list(low = low, high = high))
    past <- is_past(middle)
    high[open & past] <- middle[open & past]
    low[open & !past] <- middle[open & !past]
  }
}

# Among the doubles, so that about 64 halvings suffice at any scale.
halfway <- function(low, high) {
  near <- pmax(pmin(abs(low), abs(high)), 2^-1074)
  far <- pmin(pmax(abs(low), abs(high)), .Machine$double.xmax)
  size <- ifelse(far > 2 * near, sqrt(near) * sqrt(far), near + (far - near) / 2)
  ifelse(low < 0 & high > 0, 0, ifelse(high > 0, size, -size))
}

limits <- function(formula, side, theta) {
  keys <- do.call(paste, lapply(theta, sprintf, fmt = "%a"))
  first <- which(!duplicated(keys))
  vapply(first, function(row) limit(formula, side, rows(theta, row)), 0)[match(keys, keys[first])]
}

# Of a logarithm, at an end of the support. It is judged as far out as doubles go, where it has
# either settled or keeps on rising or falling; otherwise it is NaN.
limit <- function(formula, side, theta) {
  f <- function(x) at(formula, x, lapply(theta, rep_len, length(x)))
  end <- support[side]
  if (is.finite(f(end))) return(f(end))
  median <- inverse(log(0.5), theta, TRUE)
  if (is.nan(median) || median %in% support) return(NaN)
  # Places are given by their distance from the end or, if that is infinite, from the median.
  origin <- if (is.finite(end)) end else median
  place <- function(distance) origin + sign(if (is.finite(end)) median - end else end) * distance
  is_lost <- function(distance) !is.finite(f(place(distance)))
  start <- if (is.finite(end)) abs(median - end) else abs(median) + (median == 0)
  reach <- if (is.finite(end)) {
    bisect(Negate(is_lost), max(1e-290, 1e-15 * abs(end)), start)$high
  } else {
    bisect(is_lost, start / 2^52, 1e290)$low
  }
  x <- place(exp(log(reach) + seq(0.5, 0.01, length.out = 16) * (log(start) - log(reach))))
  value <- f(x)
  if (!all(is.finite(value)) || anyDuplicated(x)) return(NaN)
  if (diff(range(value[14:16])) < 1e-11) return(value[16])
  slope <- diff(value) / abs(diff(log(if (is.finite(end)) abs(x - end) else abs(x))))
  steady <- all(sign(slope) == sign(slope[1]) & abs(slope) >= 0.999 * cummax(abs(slope)))
  if (isTRUE(steady)) sign(slope[1]) * Inf else NaN
}

within_support <- function(formula, x, theta, before, after) {
  value <- as.matrix(at(formula, x, theta))
  value[x <= support[1], ] <- before
  value[x >= support[2], ] <- after
  drop(value)
}

at <- function(formula, x, theta) {
  value <- do.call(formula, c(list(x), theta))
  if (!is.list(value)) return(rep_len(value, length(x)))
  do.call(cbind, lapply(value, rep_len, length(x)))
}

rows <- function(theta, which) lapply(theta, `[`, which)

unlogged <- function(value, log) if (log) value else exp(value)

mention_masked <- function(names) {
  packages <- c("base", "graphics", "grDevices", "methods", "stats", "utils")
  masked <- intersect(names, unlist(lapply(packages, getNamespaceExports)))
  if (length(masked)) message("These now mask R's own functions: ", paste(masked, collapse = ", "))
}
