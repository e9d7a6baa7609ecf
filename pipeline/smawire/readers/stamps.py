from smawire.readers.log import DAY_S as DAY_S  # SHIM
