# Prints the seconds and the log evidence of NUTS followed by bridge sampling, a line a seed,
# for Sandwich's default regression. The last column of the file is the response.
# Arguments: FILE LINK SEEDS
argv <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(argv[1])
last <- ncol(rows)
varying <- Filter(function(column) length(unique(column)) > 1, rows[-last])
frame <- as.data.frame(lapply(varying, function(column) (column - mean(column)) / sd(column)))
frame$positive <- as.integer(rows[[last]] == max(rows[[last]]))

suppressPackageStartupMessages(library(rstanarm))
# Under the probit link rstanarm multiplies prior scales by dnorm(0) / dlogis(0). This undoes it.
unit <- normal(0, switch(argv[2], probit = dlogis(0) / dnorm(0), 1))
for (seed in seq_len(as.integer(argv[3]))) {
  chains <- tempfile(fileext = ".csv")
  began <- Sys.time()
  draws <- suppressWarnings(stan_glm(
    positive ~ ., data = frame, family = binomial(argv[2]), prior = unit, prior_intercept = unit,
    seed = seed, cores = 1, init_r = 0.05, refresh = 0, diagnostic_file = chains
  ))
  evidence <- suppressWarnings(bridgesampling::bridge_sampler(draws, silent = TRUE))$logml
  cat(difftime(Sys.time(), began, units = "secs"), evidence, "\n")
}
