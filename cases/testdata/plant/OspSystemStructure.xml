<OspSystemStructure>
  <BaseStepSize>0.25</BaseStepSize>
  <Simulators>
    <Simulator name="tank1" source="Tank.xml"/>
    <Simulator name="tank2" source="Tank.xml"/>
    <Simulator name="grid1" source="Grid.xml"/>
    <Simulator name="grid2" source="Grid.xml">
      <InitialValues><InitialValue variable="m"><Integer value="3"/></InitialValue></InitialValues>
    </Simulator>
  </Simulators>
  <Connections>
    <VariableConnection><Variable simulator="tank1" name="clock"/><Variable simulator="tank2" name="in[1]"/></VariableConnection>
    <VariableConnection><Variable simulator="grid2" name="u[0]"/><Variable simulator="tank1" name="clock"/></VariableConnection>
  </Connections>
</OspSystemStructure>
