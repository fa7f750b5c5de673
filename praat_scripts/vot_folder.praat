# Marks each stop's closure, burst and voicing in a new tier, for a folder that has phone tiers.

form Mark voice onsets (praatseg)
include parts/last_folder_field.praat
	comment Leave these blank for all the stops of every speaker.
	sentence Only_these_stops_(as_in_p,t,k)
	sentence Tier_(of_phones)
	boolean Replace_corrected_tiers_too 0
endform

include parts/bridge.praat

@begin: "vot_folder"
@put: "folder", folder$
@put: "only", only_these_stops$
@put: "tier", tier$
@put: "overwrite", string$ (replace_corrected_tiers_too)
@run
@finish
