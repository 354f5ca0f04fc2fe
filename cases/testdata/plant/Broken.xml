<fmiModelDescription fmiVersion="9"/>
