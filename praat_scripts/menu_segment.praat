# segment.praat with the menu's further fields.

form Segment (praatseg)
include parts/method_fields.praat
	boolean Strength_tier_(for_reviewing) 0
endform

include parts/segmenting.praat

@beginWithMethod: "segment", strength_tier
@makeGridsForSelectedSounds: method$, 1
