"""Files whose layout a program or a standard fixes, with one module for each family.

Read `model_inputs` and `matrices` first, for models' bare grids; `rasters` and `profile_formats`
build on them. `outline_formats` reads lines and rings, and `ndbc` reads buoys. Results are
written through `netcdf_layout` and `tidy_csv`.
"""
