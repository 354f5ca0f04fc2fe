<fmiModelDescription fmiVersion="2.0" modelName="Tank">
  <TypeDefinitions>
    <SimpleType name="Mode"><Enumeration><Item name="off" value="0"/><Item name="on" value="5"/></Enumeration></SimpleType>
  </TypeDefinitions>
  <ModelVariables>
    <ScalarVariable name="area" valueReference="1" causality="parameter" variability="fixed"><Real start="1" min="0" max="10"/></ScalarVariable>
    <ScalarVariable name="section" valueReference="1" causality="parameter" variability="fixed"><Real start="1"/></ScalarVariable>
    <ScalarVariable name="gain" valueReference="2" causality="parameter" variability="tunable"><Real start="1"/></ScalarVariable>
    <ScalarVariable name="pi" valueReference="3" causality="output" variability="constant"><Real start="3"/></ScalarVariable>
    <ScalarVariable name="in[1]" valueReference="4" causality="input"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="in[2]" valueReference="5" causality="input"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="in[3]" valueReference="6" causality="input"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="out.a" valueReference="7" causality="output"><Real/></ScalarVariable>
    <ScalarVariable name="out.b" valueReference="8" causality="output"><Real/></ScalarVariable>
    <ScalarVariable name="clock" valueReference="9" causality="output"><Real/></ScalarVariable>
    <ScalarVariable name="frozen" valueReference="10" causality="input" variability="fixed"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="count" valueReference="1" causality="output"><Integer/></ScalarVariable>
    <ScalarVariable name="steps" valueReference="2" causality="input"><Integer start="0"/></ScalarVariable>
    <ScalarVariable name="mode" valueReference="3" causality="input"><Enumeration declaredType="Mode" start="0"/></ScalarVariable>
    <ScalarVariable name="open" valueReference="1" causality="input"><Boolean start="false"/></ScalarVariable>
    <ScalarVariable name="label" valueReference="1" causality="input"><String start=""/></ScalarVariable>
  </ModelVariables>
</fmiModelDescription>
