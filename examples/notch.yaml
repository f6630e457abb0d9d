# A 16-element line: low sidelobes, a notch and a null.
array: {layout: ula, elements: 16, spacing: 0.5}
beam: {az: 20}
mask:
  sidelobe_db: -25
  regions:
    - {az: [40, 60], max_db: -40}
points:
  - {az: -30}
