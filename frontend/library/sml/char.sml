type char = char

val ord = ord and chr = chr

fun compare (a : char, b) = if a < b then LESS else if a = b then EQUAL else GREATER
fun isDigit c = #"0" <= c andalso c <= #"9"
fun isLower c = #"a" <= c andalso c <= #"z"
fun isUpper c = #"A" <= c andalso c <= #"Z"
fun isAlpha c = isLower c orelse isUpper c
fun isAlphaNum c = isAlpha c orelse isDigit c
fun isSpace c = c = #" " orelse (#"\t" <= c andalso c <= #"\r")
fun toLower c = if isUpper c then chr (ord c + 32) else c
fun toUpper c = if isLower c then chr (ord c - 32) else c
