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
    <Simulator name="controller" source="controller.pvm"/>
  </Simulators>
  <Connections>
    <VariableConnection>
      <Variable simulator="room" name="temperature"/>
      <Variable simulator="controller" name="measured"/>
    </VariableConnection>
    <VariableConnection>
      <Variable simulator="controller" name="chart[1]"/>
      <Variable simulator="room" name="heat"/>
    </VariableConnection>
  </Connections>
</OspSystemStructure>
