"""Sets, tables and traces as a compiler course lays them out."""
