# Adds text to the Info window, which does not wrap lines by itself.
procedure say: .text$
	# So many characters of Praat's usual font fit in the window as it first opens.
	.width = 76
	while .text$ <> ""
		.end = index (.text$ + newline$, newline$)
		.line$ = left$ (.text$, .end - 1)
		.text$ = right$ (.text$, length (.text$) - .end)
		while length (.line$) > .width
			.head$ = left$ (.line$, .width)
			# A line ends at a space or, inside a long path, after a folder's name.
			.cut = rindex (.head$, " ")
			if .cut <= 4
				.cut = max (rindex (.head$, "/"), rindex (.head$, "\"))
			endif
			if .cut <= 5
				.cut = .width
			endif
			appendInfoLine: left$ (.line$, .cut) - " "
			.line$ = "    " + right$ (.line$, length (.line$) - .cut)
		endwhile
		appendInfoLine: .line$
	endwhile
endproc
