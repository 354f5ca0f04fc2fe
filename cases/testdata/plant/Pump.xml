<fmiModelDescription fmiVersion="2.0" modelName="Pump"><ModelVariables/></fmiModelDescription>
