"""One reader per family of formats. Each returns a Recording, or Columns that become one."""
