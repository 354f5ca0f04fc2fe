<fmiModelDescription fmiVersion="3.0" modelName="Grid">
  <ModelVariables>
    <UInt64 name="m" valueReference="1" causality="structuralParameter" variability="tunable" start="2"/>
    <Float32 name="A" valueReference="2" causality="parameter" variability="tunable">
      <Dimension valueReference="1"/><Dimension start="2"/><Alias name="B"/>
    </Float32>
    <Float64 name="u" valueReference="3" causality="input"><Dimension valueReference="1"/></Float64>
    <Float64 name="y" valueReference="4" causality="output"><Dimension start="2"/></Float64>
    <UInt8 name="small" valueReference="5" causality="input" start="0"/>
    <UInt64 name="large" valueReference="6" causality="input" start="0"/>
    <Binary name="blob" valueReference="7" causality="input"/>
  </ModelVariables>
</fmiModelDescription>
