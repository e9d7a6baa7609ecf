# The study's settings. The defaults describe the rig of Eisakhani et al. (2011).
# A setting that you delete takes its default.

wire:
  diameter_mm: 0.5          # or several, [0.5, 0.25]; each run then names one, like 0.25mm
  length_mm: 500            # between the clamps
  # The distance between the voltage taps: one number, or one for each load, {0: 450, 100: 432}.
  # Measure it with the wire HOT. Loaded NiTi is 3 to 4 % shorter hot than cold, and a length
  # that is 4 % too long makes Nu 4 % too low, which looks like an effect of stress.
  gauge_length_mm: 450
shunt_ohm: 0.05
jar_diameter_mm: 457        # inside

channels:                   # a channel number or a column's name; `smawire read LOG` lists them
  wire_voltage: 101
  shunt_voltage: 102
  current: null             # a channel that reads the current itself; replaces shunt_voltage
  wire_temperature: 103     # null: from the resistance, if resistance.per_k is set
  ambient_temperature: 104  # null: from the run sheet, else the wire before the current starts
  pressure: null            # null: from the run sheet or the file's path

thermocouple:
  type: E                   # B, E, J, K, N, R, S or T. The error from the leads depends on it.
  cold_junction_c: null     # needed only for a thermocouple that is logged in volts
  lead_diameter_mm: null    # yours, or 0 for none. null: 0.08 (40 AWG), but none for the sample
  lead_conductivity_w_mk: null  # null follows the type: 20 for type E, and 148 for type T
  lead_emissivity: 0.2

resistance:                 # for a platinum, nickel or tungsten wire with no thermocouple
  per_k: null               # R(T) = R(at_c) * (1 + per_k * (T - at_c))
  at_c: 20

logs:                       # needed only when a message asks for one of these
  scan_interval_s: null     # for logs without a clock
  sheet: null               # for workbooks with several logs
  decimal_mark: null        # point or comma, for a column of numbers like 1,234
  units: {}                 # where a log's are absent or wrong: {wire_temperature: K}
  layouts:                  # by file name or pattern; `smawire read LOG --layout` prints one
  clock_offset_s: {}        # added to one instrument's clock: {camera.txt: -12}

steady:
  readings: 10              # a step is steady if, over its last `readings`, the wire's
  tolerance: 0.01           # temperature in Celsius spans less than this fraction
  current_tolerance: 0.02   # a larger change of current starts a new step

radiation:
  emissivity: null          # null: from the vacuum runs; or a number; or by load, {0: 0.6}
  by_diameter_mm: {}        # an emissivity for one of several wires: {0.25: 0.5}

air:
  expansion: ambient        # beta = 1/T of the ambient (as in the paper) or of the film

material:                   # NiTi; the report shows what your logs give
  density_kg_m3: 6450
  specific_heat_j_kgk: null # null: the drift correction takes the measured value
  conductivity_w_mk: 18
  latent_heat_j_kg: 24200   # 0 for a wire that does not transform
  heating_c: [75, 95]       # start and finish of the transformation; steps in it are flagged
  cooling_c: [65, 45]

corrections:                # all off, as in the paper; the report shows the size of each
  leads: false              # the thermocouple cools the spot that it reads
  pickup: false             # the junction reads some of the drive voltage
  clamps: false             # the clamps cool the wire
  drift: false              # a wire that is still warming stores heat
  rarefaction: false        # fit the continuum Nu, without the temperature jump
  accommodation: 0.9

fit:
  angle_law: polynomial     # the paper's; or cosine, which follows a real wire up to the vertical
  tie_a_to_n: [100]         # loads, in MPa, fitted with A = n; for the polynomial law only
  steps: hottest            # of each run, as in the paper; or all, weighted by uncertainty
  leave_out: []             # flags whose points stay out; [jar, rarefaction] for open air

compare:
  significance: 0.05
  equivalence_percent: 4    # loads or wires that agree this closely count as equivalent
  same_mounting: false      # true if wire, taps and thermocouple were not touched between loads

uncertainty:                # standard uncertainties (k = 1): replace them with your rig's
  diameter_percent: 1
  gauge_length_mm: 1
  shunt_percent: 0.5        # or of the current channel
  voltage_ppm: 17
  voltage_offset_uv: 29
  shunt_offset_uv: 2
  wire_temperature_k: 1.1   # the meter and the thermocouple's own tolerance
  ambient_temperature_k: 0.58
  pressure_percent: 1
  air_conductivity_percent: 1
  air_viscosity_percent: 0.5
  emissivity_percent: 1             # how well one load's vacuum run repeats
  assumed_emissivity_percent: 10    # of an emissivity that was set above, or borrowed
  resistance_per_k_percent: 2       # of resistance.per_k
  leads_percent: 20                 # of the correction, with corrections.leads
  clamps_percent: 20                # of the correction, with corrections.clamps
  heat_capacity_percent: 5          # with corrections.drift
  accommodation: 0.05               # with corrections.rarefaction or corrections.leads

figures:
  dpi: 300
  width_mm: 170             # 85 for a single column
  title: false              # true draws it into the figure; a caption is always written to a file
  svg: false                # true writes SVG, besides PNG and PDF
  left_out: true            # false hides the points that fit.leave_out keeps out of the fit
  style: null               # a matplotlib style file in the study's folder, like journal.mplstyle
