# For scripts: makes a TextGrid for each selected Sound or LongSound.

form Segment (praatseg)
include parts/method_fields.praat
endform

include parts/segmenting.praat

@beginWithMethod: "segment", 0
@makeGridsForSelectedSounds: method$, 0
