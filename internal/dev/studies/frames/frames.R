# Saves the data frames of R's datasets, MASS and lme4 as CSV files in a folder.
folder <- commandArgs(trailingOnly = TRUE)[1]
for (package in c("datasets", "MASS", "lme4")) {
  for (item in data(package = package)$results[, "Item"]) {
    # An item such as "beaver1 (beavers)" is loaded by the name in brackets.
    name <- sub(" .*", "", item)
    loaded <- new.env()
    data(list = sub(".*\\((.*)\\)", "\\1", item), package = package, envir = loaded)
    if (is.data.frame(loaded[[name]])) {
      write.csv(loaded[[name]], file.path(folder, paste0(package, "_", name, ".csv")), row.names = FALSE)
    }
  }
}
