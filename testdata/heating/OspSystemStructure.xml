<?xml version="1.0" encoding="UTF-8"?>
<OspSystemStructure xmlns="http://opensimulationplatform.com/MSMI/OSPSystemStructure" version="0.1">
  <BaseStepSize>10</BaseStepSize>
  <Algorithm>fixedStep</Algorithm>
  <Simulators>
    <Simulator name="room" source="Room.fmu">
      <InitialValues>
        <InitialValue variable="temperature">
          <Real value="16"/>
        </InitialValue>
      </InitialValues>
    </Simulator>
    <Simulator name="thermostat" source="Thermostat.fmu"/>
  </Simulators>
  <Functions>
    <LinearTransformation name="radiator" factor="2000" offset="0"/>
  </Functions>
  <Connections>
    <VariableConnection>
      <Variable simulator="room" name="temperature"/>
      <Variable simulator="thermostat" name="measured"/>
    </VariableConnection>
    <SignalConnection>
      <Variable simulator="thermostat" name="valve"/>
      <Signal function="radiator" name="in"/>
    </SignalConnection>
    <SignalConnection>
      <Variable simulator="room" name="heat"/>
      <Signal function="radiator" name="out"/>
    </SignalConnection>
  </Connections>
</OspSystemStructure>
