<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="Room" instantiationToken="room-1"
    description="A room that stores heat, and loses it to the outside">
  <CoSimulation modelIdentifier="room" canHandleVariableCommunicationStepSize="true"/>
  <ModelVariables>
    <Float64 name="time" valueReference="0" causality="independent" variability="continuous"/>
    <Float64 name="temperature" valueReference="1" causality="output" initial="exact" start="15" description="In °C"/>
    <Float64 name="heat" valueReference="2" causality="input" start="0" description="From the radiator, in W"/>
    <Float64 name="outside" valueReference="3" causality="input" start="5" description="In °C"/>
    <Float64 name="loss" valueReference="4" causality="parameter" variability="tunable" start="60" description="In W/K"/>
    <Float64 name="capacity" valueReference="5" causality="parameter" variability="fixed" start="100000" description="In J/K"/>
  </ModelVariables>
  <ModelStructure>
    <Output valueReference="1"/>
  </ModelStructure>
</fmiModelDescription>
