<?xml version="1.0" encoding="UTF-8"?>
<!-- Orszag-Tang with the paper's O2EXP-PHM scheme: explicit, with divergence cleaning. -->
<relplasma>
  <problem name="orszag_tang"/>
  <mesh cells="200 200"/>
  <maxwell name="phm"/>
  <integrator name="ssp_rk2"/>
</relplasma>
