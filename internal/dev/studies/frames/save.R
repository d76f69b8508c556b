# Saves every data frame of three packages in a folder, with row names where they are words.
folder <- commandArgs(trailingOnly = TRUE)[1]
for (package in c("datasets", "MASS", "lme4")) for (item in data(package = package)$results[, "Item"]) {
  name <- sub(" .*", "", item)
  loaded <- new.env()
  data(list = sub(".*\\((.*)\\)", "\\1", item), package = package, envir = loaded)
  frame <- loaded[[name]]
  if (is.data.frame(frame)) {
    write.csv(frame, sprintf("%s/%s_%s.csv", folder, package, name), row.names = !all(grepl("^[0-9]+$", rownames(frame))))
  }
}
