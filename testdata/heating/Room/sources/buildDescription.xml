<?xml version="1.0" encoding="UTF-8"?>
<fmiBuildDescription fmiVersion="3.0">
  <BuildConfiguration modelIdentifier="room">
    <SourceFileSet language="C99">
      <SourceFile name="room.c"/>
    </SourceFileSet>
  </BuildConfiguration>
</fmiBuildDescription>
