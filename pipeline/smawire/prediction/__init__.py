"""A law for Nu put to use: a wire's temperature, steady and in time, and a campaign's plan."""
