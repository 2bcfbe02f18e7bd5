/** The tables of `profile.toml` for devices beside the driver: Modbus and the pendant. */
export const deviceTables = {};
