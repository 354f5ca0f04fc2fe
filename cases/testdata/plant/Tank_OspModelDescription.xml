<OspModelDescription>
  <VariableGroups>
    <Generic name="inlet"><Variable ref="in[1]"/><Variable ref="in[2]"/></Generic>
    <Generic name="outlet"><Variable ref="out.a"/><Variable ref="out.b"/></Generic>
    <Generic name="left">
      <Wrapper>
        <Variable ref="in[3]"/>
        <Force name="push"><Variable ref="out.a"/></Force>
      </Wrapper>
      <Velocity name="yield"><Variable ref="in[1]"/></Velocity>
    </Generic>
    <Generic name="right">
      <Variable ref="clock"/>
      <Force name="pushed"><Variable ref="in[2]"/></Force>
      <Velocity name="moved"><Variable ref="out.b"/></Velocity>
    </Generic>
    <Generic name="single"><Variable ref="clock"/></Generic>
    <Generic name="nested"><Generic name="inner"><Variable ref="out.a"/><Variable ref="out.b"/></Generic></Generic>
    <Generic name="faulty"><Generic name="lost"><Variable ref="nothing"/></Generic></Generic>
  </VariableGroups>
</OspModelDescription>
