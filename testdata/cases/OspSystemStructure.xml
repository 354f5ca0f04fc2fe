<?xml version="1.0" encoding="UTF-8"?>
<OspSystemStructure xmlns="http://opensimulationplatform.com/MSMI/OSPSystemStructure" version="0.1">
  <BaseStepSize>0.05</BaseStepSize>
  <Simulators>
    <Simulator name="ball" source="Ball.fmu"/>
  </Simulators>
</OspSystemStructure>
