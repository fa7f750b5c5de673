# For scripts: makes a Table of the labelled intervals of the selected TextGrid.

form Measure (praatseg)
include parts/measure_fields.praat
endform

include parts/measuring.praat

@beginMeasuring: "measure"
@measureSelection
