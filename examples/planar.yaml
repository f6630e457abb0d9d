# A 12 by 12 panel of patch-like elements at 5.8 GHz that keeps quiet towards the ground.
array:
  layout: ura
  elements: [12, 12]
  unit: m
  spacing: 0.025
  frequency: 5.8e9
  element: {type: cosine}
beam: {az: 25, el: 20}
mask:
  sidelobe_db: -25
  regions:
    - {el: [-20, -10], max_db: -45}
