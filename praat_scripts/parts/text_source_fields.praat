	folder Sound_folder (click Browse)
include parts/notation_field.praat
	comment The text is found beside each sound: in a .txt, subtitles, or an ELAN file.
	comment If yours is elsewhere, give its file, or its tiers in your TextGrids.
	infile Spreadsheet_or_list
	sentence Text_tiers_(as_in_Ann,_Bob)
	boolean Tiers_for_each_speaker 0
	boolean Word_list_(items_may_be_repeated) 0
