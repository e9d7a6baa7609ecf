# The study's settings. The defaults describe the rig of Eisakhani et al. (2011).
# A setting that you delete takes its default. `null` means that a setting is not set.

wire:
  diameter_mm: 0.5          # For several wires, write [0.5, 0.25], and put 0.25mm in a log's path.
  length_mm: 500            # The distance between the clamps.
  # The distance between the voltage taps: one number, or one for each load, {0: 450, 100: 432}.
  # Measure it with the wire HOT. Loaded NiTi is 3 to 4 % shorter hot than cold, and a length
  # that is 4 % too long makes Nu 4 % too low, which looks like an effect of stress.
  gauge_length_mm: 450
shunt_ohm: 0.05             # The resistor whose voltage gives the current.
jar_diameter_mm: 457        # The inside of the vacuum chamber.

# Give a channel's number or a column's name. `smawire read LOG` lists those of a log.
channels:
  wire_voltage: 101
  shunt_voltage: 102
  current: null             # A channel that reads the current itself. It replaces shunt_voltage.
  wire_temperature: 103     # With null, the resistance gives it, if resistance.per_k is set.
  ambient_temperature: 104  # With null, the run sheet gives it, or else the wire before heating.
  pressure: null            # With null, the run sheet or the log's path gives it.

thermocouple:
  type: E                   # B, E, J, K, N, R, S or T. The error from the leads depends on it.
  cold_junction_c: null     # This is needed only for a thermocouple that is logged in volts.
  lead_diameter_mm: null    # Write 0 for no leads. With null, it is 0.08, but 0 for the sample.
  lead_conductivity_w_mk: null  # With null, it follows the type: 20 for type E, 148 for type T.
  lead_emissivity: 0.2

# For a wire of platinum, nickel or tungsten that has no thermocouple.
resistance:
  per_k: null               # R(T) = R(at_c) * (1 + per_k * (T - at_c))
  at_c: 20

# You need these only when a message asks for one of them.
logs:
  scan_interval_s: null     # The time between scans, for logs that have no clock.
  sheet: null               # The sheet to read, for workbooks that hold several logs.
  decimal_mark: null        # Write point or comma, if a column has numbers like 1,234.
  units: {}                 # For logs whose units are absent or wrong: {wire_temperature: K}
  layouts:                  # How a log is laid out. `smawire read LOG --layout` prints one.
  clock_offset_s: {}        # Seconds to add to one instrument's clock: {camera.txt: -12}

# A step of current is steady if, over its last `readings`, the wire's temperature in Celsius
# varies by less than the fraction `tolerance`.
steady:
  readings: 10
  tolerance: 0.01
  current_tolerance: 0.02   # If the current changes by more than this fraction, a new step starts.

# The vacuum runs give the emissivity. One that you set here is used instead, and you are warned
# if the two differ.
radiation:
  emissivity: null          # Write one number, or one for each load: {0: 0.6, 100: 0.55}
  by_diameter_mm: {}        # For one of several wires: {0.25: 0.5}

air:
  expansion: ambient        # The T in beta = 1/T: ambient, as in the paper, or film.

# The defaults are for NiTi. The report shows the values that your logs give.
material:
  density_kg_m3: 6450
  specific_heat_j_kgk: null # With null, the drift correction takes the measured value.
  conductivity_w_mk: 18
  latent_heat_j_kg: 24200   # Write 0 for a wire that does not transform.
  heating_c: [75, 95]       # Where the transformation starts and ends. Steps in it are flagged.
  cooling_c: [65, 45]       # The same on cooling.

# All are off, as in the paper. The report shows how far each one would change Nu.
corrections:
  leads: false              # The thermocouple's leads cool the spot that it reads.
  pickup: false             # The thermocouple reads some of the drive voltage.
  clamps: false             # The clamps cool the wire.
  drift: false              # A wire that is still warming stores heat.
  rarefaction: false        # Rarefied air takes less heat than dense air at the same Ra.
  accommodation: 0.9        # How fully the air's molecules take the wire's temperature, up to 1.

fit:
  angle_law: polynomial     # The paper's law. Or cosine, which follows a wire up to the vertical.
  tie_a_to_n: [100]         # The loads, in MPa, whose polynomial law is fitted with A = n.
  steps: hottest            # Fit each run's hottest step, as in the paper. Or all its steady steps.
  leave_out: []             # Flags whose points are not fitted. For open air: [jar, rarefaction]

compare:
  significance: 0.05        # The chance of reporting a difference where there is none.
  equivalence_percent: 4    # Loads or wires that agree this closely count as equivalent.
  # Write true only if the wire, its taps and its thermocouple were not touched between the loads.
  same_mounting: false

# These are standard uncertainties (k = 1). Replace them with those of your own rig.
uncertainty:
  diameter_percent: 1
  gauge_length_mm: 1
  shunt_percent: 0.5        # Or that of the current's channel, if there is no shunt.
  voltage_ppm: 17           # The meter's gain, for the voltage between the taps.
  voltage_offset_uv: 29     # The meter's offset, for the same voltage.
  shunt_offset_uv: 2        # The meter's offset, for the shunt's voltage.
  wire_temperature_k: 1.1   # This covers the meter and the thermocouple's own tolerance.
  ambient_temperature_k: 0.58
  pressure_percent: 1
  air_conductivity_percent: 1
  air_viscosity_percent: 0.5
  emissivity_percent: 1           # How well one load's vacuum run repeats.
  assumed_emissivity_percent: 10  # For an emissivity that is set, or borrowed from another load.
  resistance_per_k_percent: 2     # For resistance.per_k.
  leads_percent: 20               # For the error from the leads, as a share of that error.
  clamps_percent: 20              # For the clamps' correction, as a share of that correction.
  heat_capacity_percent: 5        # This is used by corrections.drift.
  accommodation: 0.05             # This is used by corrections.rarefaction and corrections.leads.

figures:
  dpi: 300
  width_mm: 170             # Write 85 for a single column of a journal.
  title: false              # With true, a title is drawn. A caption is always saved.
  svg: false                # With true, SVG is written as well as PNG and PDF.
  left_out: true            # With false, the points that fit.leave_out leaves out are hidden.
  style: null               # A matplotlib style file in the study's folder: journal.mplstyle
