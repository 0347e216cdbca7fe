<?xml version="1.0" encoding="UTF-8"?>
<!-- The paper's accuracy test along the diagonal. A key is a child element or an attribute. -->
<relplasma>
  <problem>
    <name>smooth_wave</name>
  </problem>
  <mesh>
    <cells>100 100</cells>
  </mesh>
  <time end="2"/>
</relplasma>
