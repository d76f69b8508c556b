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
    draws <- stan_glmer(
      response ~ 0 + x + (1 | group), data = frame, family = family, prior = normal(c(centre, rep(0, slopes)), c(2.5, rep(1, slopes))),
      seed = seed, cores = 1, refresh = 0, diagnostic_file = tempfile(fileext = ".csv")
    )
    bridgesampling::bridge_sampler(draws, silent = TRUE)$logml
  }
}

# The best log Bayes factor of anovaBF, with the draws that bring every error under 1%. Finding that number is not timed.
anova <- function() {
  suppressPackageStartupMessages(library(BayesFactor))
  rows$ID <- factor(rows$ID)
  run <- function(draws) extractBF(anovaBF(RT ~ shape * color + ID, rows, whichRandom = "ID", iterations = draws, progress = FALSE), logbf = TRUE)
  set.seed(0)
  draws <- 10000
  while (median(replicate(5, max(run(draws)$error))) > 0.01) draws <- draws * 1.5
  function(seed) {
    set.seed(seed)
    max(run(draws)$bf)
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
