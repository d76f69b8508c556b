# Prints the seconds and the answer of the R route to a model with groups, a line a seed.
# Arguments: FILE CASE SEEDS, where CASE is cbpp, epil or puzzles.
argv <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(argv[1], stringsAsFactors = TRUE)

# The effects prior's columns for a category: root 2 times orthonormal contrasts.
effects <- function(values) {
  values <- factor(values)
  helmert <- contr.helmert(nlevels(values))
  sweep(helmert, 2, sqrt(colSums(helmert^2) / 2), "/")[values, , drop = FALSE]
}

# NUTS and bridge sampling. The intercept is a column of ones, which rstanarm leaves uncentred.
bridged <- function(response, columns, group, family, centre) {
  suppressPackageStartupMessages(library(rstanarm))
  frame <- data.frame(group = factor(group))
  frame$response <- response
  frame$x <- cbind(1, columns)
  colnames(frame$x) <- seq_len(ncol(frame$x))
  slopes <- ncol(columns)
  function(seed) {
    # The bridge sampler looks this name up again, at the top level.
    chains <<- tempfile(fileext = ".csv")
    draws <- stan_glmer(
      response ~ 0 + x + (1 | group), data = frame, family = family, prior = normal(c(centre, rep(0, slopes)), c(2.5, rep(1, slopes))),
      seed = seed, cores = 1, refresh = 0, diagnostic_file = chains
    )
    bridgesampling::bridge_sampler(draws, silent = TRUE)$logml
  }
}

# The best log Bayes factor of anovaBF. Batches of its default 10,000 draws are pooled until every error is under 1%.
# The errors have heavy tails and may never get there, so 20 batches end it, in R's favour.
anova <- function() {
  suppressPackageStartupMessages(library(BayesFactor))
  rows$ID <- factor(rows$ID)
  function(seed) {
    set.seed(seed)
    factors <- anovaBF(RT ~ shape * color + ID, rows, whichRandom = "ID", progress = FALSE)
    for (batch in 2:20) {
      if (max(extractBF(factors)$error) <= 0.01) break
      factors <- recompute(factors, iterations = 10000, progress = FALSE)
    }
    max(extractBF(factors, logbf = TRUE)$bf)
  }
}

route <- with(rows, switch(argv[2],
  cbpp = bridged(cbind(incidence, size - incidence), effects(period), herd, binomial(), 0),
  epil = bridged(y, cbind(scale(lbase), effects(trt), scale(lbase) * effects(trt), scale(lage), effects(V4)), subject, poisson(), log((sum(y) + 0.5) / length(y))),
  puzzles = anova()
))
for (seed in seq_len(as.integer(argv[3]))) {
  began <- Sys.time()
  answer <- suppressWarnings(route(seed))
  cat(difftime(Sys.time(), began, units = "secs"), answer, "\n")
}
