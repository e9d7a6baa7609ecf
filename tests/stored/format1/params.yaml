# The study's settings. These are the defaults, which describe the rig of Eisakhani et al. (2011).
# A setting that you delete takes its default.

wire:
  diameter_mm: 0.5
  length_mm: 500            # between the clamps
  gauge_length_mm: 450      # between the voltage taps: the length behind every area
shunt_ohm: 0.05
jar_diameter_mm: 457        # only for the warning about conduction to the wall

channels:                   # a channel number or a column's name; `smawire read LOG` lists them
  wire_voltage: 101
  shunt_voltage: 102
  current: null             # a channel that reads the current itself; replaces shunt_voltage
  wire_temperature: 103
  ambient_temperature: 104  # null: from the run sheet, else the wire before the current starts
  pressure: null            # null: from the run sheet or the file's path

thermocouple:
  cold_junction_c: null     # set it if a type E thermocouple was logged in volts

logs:                       # needed only when a message asks for one of these
  scan_interval_s: null     # for logs without a clock
  sheet: null               # for workbooks with several logs
  decimal_mark: null        # point or comma, for a column of numbers like 1,234
  units: {}                 # where a log's are absent or wrong: {wire_temperature: K}

steady:
  readings: 10              # a step is steady if, over its last `readings`, the wire's
  tolerance: 0.01           # temperature in Celsius spans less than this fraction
  current_tolerance: 0.02   # a larger change of current starts a new step

radiation:
  emissivity: null          # null: from the vacuum runs; or a number; or by load, {0: 0.6}

air:
  expansion: ambient        # beta = 1/T of the ambient (as in the paper) or of the film

material:                   # NiTi; used by the diagnostics and the drift correction
  density_kg_m3: 6450
  specific_heat_j_kgk: 837
  conductivity_w_mk: 18
  latent_heat_j_kg: 24200   # 0 for a wire that does not transform
  heating_c: [75, 95]       # start and finish of the transformation: check them for your wire
  cooling_c: [65, 45]

fit:
  tie_a_to_n: [100]         # loads, in MPa, fitted with A = n
  steps: hottest            # of each run, as in the paper; or all, weighted by uncertainty

compare:
  significance: 0.05
  equivalence_percent: 4    # loads that agree this closely count as equivalent

corrections:
  drift: false              # subtract the heat that a still-warming wire stores
  rarefaction: false        # fit the continuum Nu, without the temperature jump
  accommodation: 0.9

uncertainty:                # standard uncertainties (k = 1): replace them with your rig's
  diameter_percent: 1
  gauge_length_mm: 1
  shunt_percent: 0.5        # or of the current channel
  voltage_ppm: 17
  voltage_offset_uv: 29
  shunt_offset_uv: 2
  wire_temperature_k: 0.58
  ambient_temperature_k: 0.58
  pressure_percent: 1
  air_conductivity_percent: 1
  air_viscosity_percent: 0.5
  emissivity_percent: 1             # how well one load's vacuum run repeats
  assumed_emissivity_percent: 10    # of an emissivity that was set above, or borrowed
  heat_capacity_percent: 5          # with corrections.drift
  accommodation: 0.05               # with corrections.rarefaction

figures:
  dpi: 300
  width_mm: 170
