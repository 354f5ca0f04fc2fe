<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="Room" instantiationToken="room-1"
    description="A room that stores heat, and loses it to the outside">
  <CoSimulation modelIdentifier="room" canHandleVariableCommunicationStepSize="true"/>
  <UnitDefinitions>
    <Unit name="degC"/>
    <Unit name="W"/>
    <Unit name="W/K"/>
    <Unit name="J/K"/>
  </UnitDefinitions>
  <DefaultExperiment startTime="0" stopTime="3600" stepSize="10"/>
  <ModelVariables>
    <Float64 name="time" valueReference="0" causality="independent" variability="continuous"/>
    <Float64 name="temperature" valueReference="1" causality="output" initial="exact" start="15" unit="degC"/>
    <Float64 name="heat" valueReference="2" causality="input" start="0" unit="W" description="From the radiator"/>
    <Float64 name="outside" valueReference="3" causality="input" start="5" unit="degC"/>
    <Float64 name="loss" valueReference="4" causality="parameter" variability="tunable" start="60" unit="W/K" description="Through the walls and the window"/>
    <Float64 name="capacity" valueReference="5" causality="parameter" variability="fixed" start="100000" unit="J/K"/>
  </ModelVariables>
  <ModelStructure>
    <Output valueReference="1"/>
  </ModelStructure>
</fmiModelDescription>
