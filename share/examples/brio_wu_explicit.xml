<?xml version="1.0" encoding="UTF-8"?>
<!-- A case of the paper's timing table. The explicit step must resolve the plasma frequency. -->
<relplasma>
  <problem name="brio_wu"/>
  <mesh cells="256"/>
  <ion charge_to_mass="1e4/sqrt(4*pi)"/>
  <electron charge_to_mass="-1e4/sqrt(4*pi)"/>
  <integrator name="ssp_rk2"/>
</relplasma>
