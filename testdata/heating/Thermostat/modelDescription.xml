<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="Thermostat" guid="thermostat-1"
    description="A PI controller that opens a radiator's valve">
  <CoSimulation modelIdentifier="thermostat" canHandleVariableCommunicationStepSize="true">
    <SourceFiles>
      <File name="thermostat.c"/>
    </SourceFiles>
  </CoSimulation>
  <ModelVariables>
    <ScalarVariable name="measured" valueReference="0" causality="input" description="In °C">
      <Real start="0"/>
    </ScalarVariable>
    <ScalarVariable name="valve" valueReference="1" causality="output" description="From 0, shut, to 1">
      <Real/>
    </ScalarVariable>
    <ScalarVariable name="target" valueReference="2" causality="parameter" variability="tunable" description="In °C">
      <Real start="20"/>
    </ScalarVariable>
    <ScalarVariable name="gain" valueReference="3" causality="parameter" variability="tunable" description="For each K">
      <Real start="0.3"/>
    </ScalarVariable>
    <ScalarVariable name="resetTime" valueReference="4" causality="parameter" variability="tunable" description="In s">
      <Real start="600"/>
    </ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="2"/>
    </Outputs>
  </ModelStructure>
</fmiModelDescription>
