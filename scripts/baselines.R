#!/usr/bin/env Rscript
# Times the usual tools on the cases of docs/performance.md, and prints "name seconds" for each.
# Needs the packages actuar and fitdistrplus. Arguments pick the baselines: panjer, fitdistrplus.
suppressPackageStartupMessages({
  library(actuar)
  library(fitdistrplus)
})
meanlog <- 7
sdlog <- 1.5

# Ultimate ruin is the tail of a geometric sum of ladder heights, here rounded to a grid.
panjer <- function(loading = 0.1, surplus = 5e5, step = 20) {
  ladder <- function(x) levlnorm(x, meanlog, sdlog) / mlnorm(1, meanlog, sdlog)
  points <- surplus / step
  seconds <- system.time({
    heights <- diff(c(0, ladder((0:points + 0.5) * step)))
    # The recursion warns that it stops at the surplus, which is all that is needed.
    total <- suppressWarnings(aggregateDist("recursive", model.freq = "geometric", model.sev = heights,
      prob = loading / (1 + loading), x.scale = step, maxit = points, tol = 1e-12))
    ruin <- 1 - (total(surplus) + total(surplus - step)) / 2
  })[["elapsed"]]
  message(sprintf("Panjer's recursion gives ultimate ruin %.10f", ruin))
  stopifnot(abs(ruin - 0.0710239224) < 1e-6)
  seconds
}

fits <- function(count = 1e6) {
  set.seed(1)
  claims <- rlnorm(count, meanlog, sdlog) / 1000 # The optimiser fails on amounts far from 1.
  system.time(for (family in c("exp", "gamma", "weibull", "lnorm", "pareto")) {
    start <- if (family == "pareto") list(shape = 2, scale = mean(claims))
    suppressWarnings(fitdist(claims, family, start = start))
  })[["elapsed"]]
}

baselines <- list(panjer = panjer, fitdistrplus = fits)
chosen <- commandArgs(trailingOnly = TRUE)
for (name in if (length(chosen)) match.arg(chosen, names(baselines), several.ok = TRUE) else names(baselines)) {
  cat(name, baselines[[name]](), "\n")
}
