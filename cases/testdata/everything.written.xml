<?xml version="1.0" encoding="UTF-8"?>
<OspSystemStructure xmlns="http://opensimulationplatform.com/MSMI/OSPSystemStructure" version="0.1">
  <StartTime>1.5</StartTime>
  <EndTime>9</EndTime>
  <BaseStepSize>0.25</BaseStepSize>
  <Algorithm>ecco</Algorithm>
  <Simulators>
    <Simulator name="a" source="Tank.xml" stepSize="0.5">
      <InitialValues>
        <InitialValue variable="gain">
          <Real value="-INF"/>
        </InitialValue>
        <InitialValue variable="area">
          <Real value="2.5"/>
        </InitialValue>
        <InitialValue variable="steps">
          <Integer value="7"/>
        </InitialValue>
        <InitialValue variable="open">
          <Boolean value="true"/>
        </InitialValue>
        <InitialValue variable="label">
          <String value=" Infinity &lt;&amp;&#34;&#xA;"/>
        </InitialValue>
      </InitialValues>
    </Simulator>
    <Simulator name="b" source="Tank.xml"/>
    <Simulator name="c" source="Tank.xml"/>
  </Simulators>
  <Functions>
    <LinearTransformation name="scale" factor="2" offset="-1"/>
    <Sum name="sum" inputCount="1"/>
    <VectorSum name="total" inputCount="1" dimension="2"/>
  </Functions>
  <Connections>
    <VariableConnection powerBond="shaft">
      <Variable simulator="a" name="clock" causality="output"/>
      <Variable simulator="b" name="in[3]" causality="input"/>
    </VariableConnection>
    <VariableConnection powerBond="shaft">
      <Variable simulator="a" name="in[3]" causality="output"/>
      <Variable simulator="b" name="clock" causality="input"/>
    </VariableConnection>
    <SignalConnection>
      <Variable simulator="a" name="clock"/>
      <Signal function="scale" name="in"/>
    </SignalConnection>
    <SignalConnection>
      <Variable simulator="c" name="in[1]"/>
      <Signal function="scale" name="out"/>
    </SignalConnection>
    <SignalConnection>
      <Variable simulator="a" name="clock"/>
      <Signal function="sum" name="in[0]"/>
    </SignalConnection>
    <SignalConnection>
      <Variable simulator="c" name="in[2]"/>
      <Signal function="sum" name="out"/>
    </SignalConnection>
    <VariableGroupConnection>
      <VariableGroup simulator="a" name="outlet"/>
      <VariableGroup simulator="b" name="inlet"/>
    </VariableGroupConnection>
    <SignalGroupConnection>
      <VariableGroup simulator="b" name="nested"/>
      <SignalGroup function="total" name="in[0]"/>
    </SignalGroupConnection>
    <SignalGroupConnection>
      <VariableGroup simulator="a" name="inlet"/>
      <SignalGroup function="total" name="out"/>
    </SignalGroupConnection>
  </Connections>
  <EccoConfiguration>
    <SafetyFactor>0.9</SafetyFactor>
    <StepSize>0.01</StepSize>
    <MinimumStepSize>0.001</MinimumStepSize>
    <MaximumStepSize>0.1</MaximumStepSize>
    <MinimumChangeRate>0.2</MinimumChangeRate>
    <MaximumChangeRate>1.5</MaximumChangeRate>
    <ProportionalGain>0.3</ProportionalGain>
    <IntegralGain>0.15</IntegralGain>
    <RelativeTolerance>0.0001</RelativeTolerance>
    <AbsoluteTolerance>0.00001</AbsoluteTolerance>
  </EccoConfiguration>
</OspSystemStructure>
