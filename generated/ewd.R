# F = (1 - exp(-(x/sigma)**beta))**alpha
#
# Generated from derive/families/builtin.py by `make generate`. Do not edit. It needs only base R.

dewd <- function(x, alpha, beta, sigma, log = FALSE) {
  .ewd_code$density(x, log, alpha, beta, sigma)
}

pewd <- function(q, alpha, beta, sigma, lower.tail = TRUE, log.p = FALSE) {
  .ewd_code$probability(q, lower.tail, log.p, alpha, beta, sigma)
}

qewd <- function(p, alpha, beta, sigma, lower.tail = TRUE, log.p = FALSE) {
  .ewd_code$quantile(p, lower.tail, log.p, alpha, beta, sigma)
}

rewd <- function(n, alpha, beta, sigma) {
  .ewd_code$random(n, alpha, beta, sigma)
}

hewd <- function(x, alpha, beta, sigma, log = FALSE) {
  .ewd_code$hazard(x, log, alpha, beta, sigma)
}

Hewd <- function(x, alpha, beta, sigma, log = FALSE) {
  .ewd_code$cumulative_hazard(x, log, alpha, beta, sigma)
}

ewd_score_pdf <- function(x, alpha, beta, sigma) {
  .ewd_code$derivatives(x, .ewd_code$score_pdf, NaN, 1, alpha, beta, sigma)
}

ewd_score_sf <- function(x, alpha, beta, sigma) {
  .ewd_code$derivatives(x, .ewd_code$score_sf, 0, 1, alpha, beta, sigma)
}

ewd_hessian_pdf <- function(x, alpha, beta, sigma) {
  .ewd_code$derivatives(x, .ewd_code$hessian_pdf, NaN, 2, alpha, beta, sigma)
}

ewd_hessian_sf <- function(x, alpha, beta, sigma) {
  .ewd_code$derivatives(x, .ewd_code$hessian_sf, 0, 2, alpha, beta, sigma)
}

ewd_fisher_integrands <- function(p, alpha, beta, sigma) {
  .ewd_code$integrands(p, alpha, beta, sigma)
}

# Kept apart, so that these names and yours cannot hide one another.
.ewd_code <- local(envir = new.env(parent = baseenv()), {
  parameters <- c("alpha", "beta", "sigma")
  support <- c(0, Inf)
  has_inverse <- TRUE

  is_valid <- function(alpha, beta, sigma) {
    0 < alpha & alpha < Inf &
      0 < beta & beta < Inf &
      0 < sigma & sigma < Inf
  }

  # ln f.
  logpdf <- function(x, alpha, beta, sigma) {
    w <- beta*log_ratio(x, sigma)
    .parts <- primitives(w)
    flip_w <- .parts$flip
    rate_w <- .parts$rate
    -alpha*exp(flip_w) + flip_w + log(alpha) + log(beta) + log(rate_w) - log(x)
  }

  # ln F.
  logcdf <- function(x, alpha, beta, sigma) {
    w <- beta*log_ratio(x, sigma)
    .parts <- primitives(w)
    flip_w <- .parts$flip
    -alpha*exp(flip_w)
  }

  # ln(1 - F).
  logsf <- function(x, alpha, beta, sigma) {
    w <- beta*log_ratio(x, sigma)
    .parts <- primitives(w)
    flip_w <- .parts$flip
    v <- flip_w + log(alpha)
    .parts <- primitives(v)
    flip_v <- .parts$flip
    -exp(flip_v)
  }

  # ln h, where h = f / (1 - F).
  log_hazard <- function(x, alpha, beta, sigma) {
    w <- beta*log_ratio(x, sigma)
    .parts <- primitives(w)
    flip_w <- .parts$flip
    rate_w <- .parts$rate
    v <- flip_w + log(alpha)
    .parts <- primitives(v)
    flip_v <- .parts$flip
    rate_v <- .parts$rate
    flip_v + log(beta) + log(rate_v) + log(rate_w) - log(x)
  }

  # The gradient of ln f.
  score_pdf <- function(x, alpha, beta, sigma) {
    x0 <- log_ratio(x, sigma)
    w <- beta*x0
    .parts <- primitives(w)
    flip_w <- .parts$flip
    rate_w <- .parts$rate
    bend_w <- .parts$bend
    x1 <- exp(flip_w)
    x2 <- rate_w*x0
    x3 <- alpha*x1
    x4 <- 1/sigma
    x5 <- beta*x4
    list(
      -x1 + 1/alpha,
      bend_w*x0 + x2*x3 - x2 + 1/beta,
      -bend_w*x5 + beta*rate_w*x4 - rate_w*x3*x5
    )
  }

  # The gradient of ln(1 - F).
  score_sf <- function(x, alpha, beta, sigma) {
    x0 <- log_ratio(x, sigma)
    w <- beta*x0
    .parts <- primitives(w)
    flip_w <- .parts$flip
    rate_w <- .parts$rate
    v <- flip_w + log(alpha)
    .parts <- primitives(v)
    flip_v <- .parts$flip
    rate_v <- .parts$rate
    x1 <- rate_v*exp(flip_v)
    x2 <- rate_w*x1
    list(
      x1/alpha,
      -x0*x2,
      beta*x2/sigma
    )
  }

  # That of ln f: upper triangle, row by row.
  hessian_pdf <- function(x, alpha, beta, sigma) {
    x0 <- log_ratio(x, sigma)
    x1 <- beta*x0
    w <- x1
    .parts <- primitives(w)
    exp_w <- .parts$exp
    flip_w <- .parts$flip
    rate_w <- .parts$rate
    bend_w <- .parts$bend
    q_w <- .parts$q
    x2 <- exp(flip_w)
    x3 <- rate_w*x2
    x4 <- 1/sigma
    x5 <- rate_w*x2*x4
    x6 <- beta^2
    x7 <- x0^2
    x8 <- bend_w*rate_w
    x9 <- rate_w^2
    x10 <- alpha*x2
    x11 <- x10*x9
    x12 <- bend_w*rate_w - exp_w - q_w*(bend_w - rate_w)
    x13 <- x1*x4
    x14 <- sigma^(-2)
    x15 <- beta*x14
    x16 <- x14*x6
    x17 <- x16*x8
    part0 <- -alpha*x5 - bend_w*x4 + rate_w*x4 - x10*x13*x8 - x12*x13
    list(
      -1/alpha^2,
      x0*x3,
      -beta*x5,
      alpha*bend_w*rate_w*x2*x7 - x11*x7 + x12*x7 - x7*x8 - 1/x6,
      alpha*beta*x0*x2*x4*x9 + bend_w*beta*rate_w*x0*x4 + part0,
      alpha*x15*x3 + bend_w*x15 - rate_w*x15 + x10*x17 - x11*x16 + x12*x16 - x17
    )
  }

  # That of ln(1 - F): upper triangle, row by row.
  hessian_sf <- function(x, alpha, beta, sigma) {
    x2 <- alpha^(-2)
    x0 <- log_ratio(x, sigma)
    x1 <- beta*x0
    w <- x1
    .parts <- primitives(w)
    flip_w <- .parts$flip
    rate_w <- .parts$rate
    bend_w <- .parts$bend
    v <- flip_w + log(alpha)
    .parts <- primitives(v)
    flip_v <- .parts$flip
    rate_v <- .parts$rate
    bend_v <- .parts$bend
    x3 <- exp(flip_v)
    x4 <- x2*x3
    x5 <- rate_v^2
    x6 <- 1/alpha
    x7 <- rate_v*x3
    x8 <- bend_v*x7
    x9 <- 1/sigma
    x10 <- rate_w*x9
    x11 <- x10*x7
    x12 <- x3*x5
    x13 <- x0^2
    x14 <- rate_w*x7
    x15 <- bend_w*x14
    x16 <- rate_w^2
    x17 <- x12*x16
    x18 <- x1*x9
    x19 <- sigma^(-2)
    x20 <- beta^2
    x21 <- x19*x20
    list(
      bend_v*rate_v*x2*x3 - rate_v*x4 - x4*x5,
      rate_w*x0*x3*x5*x6 - rate_w*x0*x6*x8,
      bend_v*beta*x11*x6 - beta*x10*x12*x6,
      bend_v*rate_v*x13*x16*x3 - x12*x13*x16 - x13*x15,
      bend_w*x1*x11 + x11 - x16*x18*x8 + x17*x18,
      bend_v*rate_v*x16*x19*x20*x3 - beta*x14*x19 - x15*x21 - x17*x21
    )
  }

  # The upper triangle of g g' at v = ln(-ln F), to be integrated over F.
  fisher_integrands <- function(v, alpha, beta, sigma) {
    .parts <- primitives(v)
    rate_v <- .parts$rate
    bend_v <- .parts$bend
    x0 <- bend_v - rate_v
    w <- v - log(alpha)
    .parts <- primitives(w)
    flip_w <- .parts$flip
    v1 <- flip_w
    .parts <- primitives(v1)
    rate_v1 <- .parts$rate
    bend_v1 <- .parts$bend
    x1 <- rate_v*rate_v1
    x2 <- -bend_v*rate_v1*v1 + bend_v1*v1 + v1*x1 + 1
    x3 <- x0/alpha
    x4 <- bend_v*rate_v1 - bend_v1 - x1
    x5 <- x4/sigma
    x6 <- beta^2
    list(
      x0^2/alpha^2,
      x2*x3/beta,
      beta*x3*x5,
      x2^2/x6,
      x2*x5,
      x4^2*x6/sigma^2
    )
  }

  # The x with ln F = log.p.
  ppf_of_log <- function(log.p, alpha, beta, sigma) {
    w <- -log(alpha) + log(-log.p)
    .parts <- primitives(w)
    flip_w <- .parts$flip
    sigma*exp(flip_w/beta)
  }

  # The x with ln(1 - F) = log.p.
  isf_of_log <- function(log.p, alpha, beta, sigma) {
    w <- log(-log.p)
    .parts <- primitives(w)
    flip_w <- .parts$flip
    v <- flip_w - log(alpha)
    .parts <- primitives(v)
    flip_v <- .parts$flip
    sigma*exp(flip_v/beta)
  }

  # flip(w) = ln(-ln(1 - exp(-exp(w)))) and its companions, at any w.
  primitives <- function(w) {
    exp_w <- exp(w)
    core <- pmin(50, pmax(exp_w, exp(-500)))
    excess <- pmax(0, exp_w - 50)
    odds <- expm1(core)
    depth <- log1p(1/odds) + pmax(0, -w - 500)
    q_w <- core/odds
    core_rate <- q_w/depth
    shortfall <- 1 - q_w
    flip_w <- -excess + log(depth)
    rate_w <- core_rate + excess
    bend_w <- -core + core_rate + shortfall
    list(exp = exp_w, flip = flip_w, rate = rate_w, bend = bend_w, q = q_w)
  }

  # ln(a/b) without rounding a/b, whose error a large exponent would multiply.
  log_ratio <- function(a, b) {
    gap <- abs(a - b) / pmin(a, b)
    ifelse(is.finite(gap), sign(a - b) * log1p(gap), log(a) - log(b))
  }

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

  mention_masked(c("dewd", "pewd", "qewd", "rewd", "hewd", "Hewd"))
  environment()
})
