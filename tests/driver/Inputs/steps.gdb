# Steps from the start of main to its end, and stays out of the system's libraries.
set debuginfod enabled off
set debug-file-directory
set auto-load off
set disable-randomization off
break main
run
while $_isvoid($_exitcode)
  step
end
