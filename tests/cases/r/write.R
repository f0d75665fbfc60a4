# Writes the files beside it. Run it in this folder with `Rscript write.R`. The values are invented.
sharks <- data.frame(age = 0:11, TL = c(59, 78, 96, 107, 116, 121, 129, 131, 132, 136, 138, 141))

# A workspace as it is at the end of a day, with one table among objects of every other kind.
local({
  fit <- lm(TL ~ age, sharks)
  curve <- compiler::cmpfun(function(age, Linf = 150) { for (i in 1:2) age <- age + 0; Linf * (1 - exp(-age)) })
  environment(curve) <- globalenv()
  setClass("Tag", representation(number = "numeric"), where = globalenv())
  tag <- new("Tag", number = 1)
  bytes <- as.raw(1:5)
  wave <- complex(real = 1:2, imaginary = 1)
  places <- list(.BaseNamespaceEnv, asNamespace("stats"), as.environment("package:stats"), emptyenv(), new.env())
  builtins <- list(sum, `if`, quote(a + b), expression(1), TL ~ age, new("externalptr"))
  attr(fit$terms, ".Environment") <- attr(attr(fit$model, "terms"), ".Environment") <- globalenv()
  environment(builtins[[5]]) <- globalenv()
  for (i in 1:1200) assign(paste0("x", i), 1)
  sharks <- sharks
  suppressWarnings({
    save(list = ls(), file = "workspace.RData", compress = "xz")
    save(list = ls(), file = "workspace_ascii.RData", compress = "bzip2", ascii = TRUE)
    save(list = ls(), file = "workspace_version_2.RData", compress = "xz", version = 2)
  })
})

# A column of each class.
days <- c("2019-01-01", NA, "2020-07-01")
clock <- c("2019-01-01 00:37:00", NA, "2020-07-01 23:30:00")
kinds <- data.frame(
  id = as.character(1:3),
  name = c("é ?\\ \"x\"", NA, iconv("ñ", "UTF-8", "latin1")),
  sorted = sort(c(3, 1, 2)),
  stage = factor(c("b", NA, "a"), c("b", "a"), ordered = TRUE),
  mature = c(TRUE, NA, FALSE),
  day = as.Date(days),
  auckland = as.POSIXct(clock, tz = "Pacific/Auckland"),
  honolulu = as.POSIXct(clock, tz = "Pacific/Honolulu"),
  liberty = as.difftime(c(1.5, NA, 100), units = "weeks")
)
kinds$parts <- strptime(clock, "%Y-%m-%d %H:%M:%S", tz = "Asia/Jakarta")
kinds$matrix <- matrix(1:6, 3)
kinds$list <- list(1, "a", NULL)
kinds$frame <- data.frame(x = 1:3)
saveRDS(kinds, "kinds.rds")
saveRDS(kinds, "kinds_ascii.rds", ascii = TRUE)
writeBin(serialize(kinds, NULL, xdr = FALSE), "kinds_native.rds")

# Dates that were made in the computer's own zone, which the file does not name.
local_dates <- function(zone) { Sys.setenv(TZ = zone); as.POSIXct(days) }
saveRDS(data.frame(id = 1:3, sydney = local_dates("Australia/Sydney"), london = local_dates("Europe/London"),
                   lima = local_dates("America/Lima"), clock = as.POSIXct(clock)), "no_zone.rds")

# The bit64 package stores a 64-bit integer in a double's bits. These are 2^53 + 1, NA and 2^53 + 2.
bits <- as.raw(c(0, 32, 0, 0, 0, 0, 0, 1, 128, 0, 0, 0, 0, 0, 0, 0, 0, 32, 0, 0, 0, 0, 0, 2))
tags <- data.frame(TL = c(80, 90, 100))
tags$tag <- structure(readBin(bits, "double", 3, endian = "big"), class = "integer64")
saveRDS(tags, "long_tags.rds")

# Matrices with a column for each year.
recoveries <- cbind(c(300, 250, 280), rbind(c(30, 21, 14), c(0, 26, 17), c(0, 0, 29)))
dimnames(recoveries) <- list(2001:2003, c("", 2001:2003))
saveRDS(recoveries, "recoveries.rds")
write.table(recoveries, "recoveries.txt")
catch <- matrix(c(80, 40, 20, 10, 48, 24, 12, 6), 4, dimnames = list(3:6, 2016:2017))
write.csv(catch, "catch.csv")

# What is kept in place of a data frame.
saveRDS(table(age = rep(3:6, c(80, 40, 20, 10))), "counts.rds")
saveRDS(c(as.list(sharks), species = "invented"), "list.rds")
saveRDS(sharks$TL, "vector.rds")
with(sharks, { seed <- 1; years <- 2001:2003; save(age, TL, seed, years, file = "vectors.RData") })
predicted <- sharks["age"]
predicted$TL <- as.matrix(sharks["TL"])
saveRDS(predicted, "one_column_matrix.rds")
