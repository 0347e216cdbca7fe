<?xml version="1.0" encoding="UTF-8"?>
<!-- Brio-Wu with the paper's explicit scheme, whose step must resolve the plasma frequency. -->
<relplasma>
  <problem name="brio_wu"/>
  <mesh cells="400"/>
  <integrator name="ssp_rk2"/>
</relplasma>
