# Shows the short guide. Needs no Python.

writeInfo: readFile$ ("parts/help.txt")
@say: newline$ + "The scripts are in " + defaultDirectory$
@say: newline$ + "ALL SETTINGS" + readFile$ ("parts/parameters.txt")

include parts/info.praat
