<?xml version="1.0" encoding="UTF-8"?>
<!-- The paper's cylindrical blast in the strong field, which channels it along x. -->
<relplasma>
  <problem name="blast" b0="1"/>
  <mesh cells="200 200"/>
  <time end="4"/>
</relplasma>
