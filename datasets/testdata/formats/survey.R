library(haven)
agree <- c(Never = 1, Sometimes = 2, "Très souvent" = 10)
common <- data.frame(
  income = c(1200.5, -3, NA, 1e10, 0.1),
  town = c("Zürich", "", "Zürich", "Łódź", "Łódź"),
  born = as.Date(c("1959-12-31", "2020-02-29", NA, "1970-01-01", "1970-01-01")),
  seen = as.POSIXct(c("2021-03-04 05:06:07", NA, NA, NA, "1955-01-01 23:59:59"), tz = "UTC")
)
attr(common$income, "label") <- "Income, in €"
essay <- c(paste0(strrep("é0123456789", 50), "!"), "short", "short", "", "short")

spss <- cbind(common, essay)
spss$HowOftenDoYouAgree <- labelled_spss(c(10, 1, 99, 2, 1), c(agree, Refused = 99), na_values = 99, label = "How often?")
spss$age <- labelled_spss(c(31, -1, 90, -8, 999), c("90 or over" = 90), na_values = 999, na_range = c(-Inf, -1))
spss$sex <- labelled_spss(c("m", "f", "x", "f", "m"), c(Woman = "f", Man = "m"), na_values = "x")
spss$party <- labelled_spss(c("green-party", "no-answer", "red-party", "red-party", "other"), c(Greens = "green-party", Reds = "red-party"), na_values = "no-answer")
write_sav(spss, "survey.sav", compress = "byte")
write_sav(spss, "survey.zsav", compress = "zsav")
write_sav(spss, "survey-plain.sav", compress = "none")

stata <- common
stata$often <- labelled(c(10, 1, tagged_na("r"), 2, 1), c(agree, Refused = tagged_na("r")), label = "How often?")
stata$children <- c(0L, -5L, NA, 100000L, 2L)
for (version in c(13, 14, 15)) write_dta(cbind(stata, essay), sprintf("survey%d.dta", version), version = version, strl_threshold = 100)
for (version in c(8, 12)) write_dta(stata, sprintf("survey%d.dta", version), version = version)
foreign::write.dta(data.frame(dose = c(0.5, NA, 2), n = c(1L, 2L, NA), arm = factor(c("low", "high", "low"), c("low", "high")), id = c("a", "b", "a")), "survey7.dta")
