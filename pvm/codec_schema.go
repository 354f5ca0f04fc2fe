package pvm

import "github.com/simformats/simformats"

// schema maps the members of each JSON object to the fields of its Go type.
var schema = newSchema()

type codecs struct {
	model     codec[Model]
	component codec[Component]
	node      codec[Node]
}

type extra = *[]simformats.Member

func channelCodec() *codec[Channel] {
	channel := new(codec[Channel])
	*channel = objectOf(func(v *Channel) (extra, *Source) { return &v.Extra, &v.Source },
		member("name", required, text, func(v *Channel) *string { return &v.Name }),
		member("structure", cosmetic, listOf(channel), func(v *Channel) *[]Channel { return &v.Structure }),
	)
	return channel
}

// newSchema lists each object's members in the order in which they are written.
// Source.Layout depends on that order, so a new member goes last.
func newSchema() codecs {
	point := objectOf(func(v *Point) (extra, *Source) { return &v.Extra, &v.Source },
		member("x", required|cosmetic, number, func(v *Point) *float64 { return &v.X }),
		member("y", required|cosmetic, number, func(v *Point) *float64 { return &v.Y }),
	)
	metadata := objectOf(func(v *Metadata) (extra, *Source) { return &v.Extra, &v.Source },
		member("created", required|cosmetic, text, func(v *Metadata) *string { return &v.Created }),
		member("modified", required|cosmetic, text, func(v *Metadata) *string { return &v.Modified }),
		member("name", required|cosmetic, text, func(v *Metadata) *string { return &v.Name }),
		member("description", cosmetic, text, func(v *Metadata) *string { return &v.Description }),
		member("pathsimVersion", cosmetic, text, func(v *Metadata) *string { return &v.PathSimVersion }),
	)

	port := objectOf(func(v *Port) (extra, *Source) { return &v.Extra, &v.Source },
		member("id", required|cosmetic, text, func(v *Port) *string { return &v.ID }),
		member("nodeId", required|cosmetic, text, func(v *Port) *string { return &v.NodeID }),
		member("name", required, text, func(v *Port) *string { return &v.Name }),
		member("direction", required|cosmetic, text, func(v *Port) *string { return &v.Direction }),
		member("index", required, integer, func(v *Port) *int { return &v.Index }),
		member("color", cosmetic, text, func(v *Port) *string { return &v.Color }),
		member("key", optional, text, func(v *Port) *string { return &v.Key }),
		member("bus", optional, listOf(channelCodec()), func(v *Port) *[]Channel { return &v.Bus }),
	)
	var graph codec[Graph]
	node := objectOf(func(v *Node) (extra, *Source) { return &v.Extra, &v.Source },
		member("id", essential, text, func(v *Node) *string { return &v.ID }),
		member("type", essential, text, func(v *Node) *string { return &v.Type }),
		member("name", required, text, func(v *Node) *string { return &v.Name }),
		member("position", required|cosmetic, point, func(v *Node) *Point { return &v.Position }),
		member("inputs", required, listOf(&port), func(v *Node) *[]Port { return &v.Inputs }),
		member("outputs", required, listOf(&port), func(v *Node) *[]Port { return &v.Outputs }),
		member("params", required, params, func(v *Node) *[]Param { return &v.Params }),
		member("pinnedParams", cosmetic, listOf(&text), func(v *Node) *[]string { return &v.PinnedParams }),
		member("color", cosmetic, text, func(v *Node) *string { return &v.Color }),
		member("graph", optional, pointerTo(&graph), func(v *Node) **Graph { return &v.Graph }),
	)
	waypoint := objectOf(func(v *Waypoint) (extra, *Source) { return &v.Extra, &v.Source },
		member("id", required|cosmetic, text, func(v *Waypoint) *string { return &v.ID }),
		member("position", required|cosmetic, point, func(v *Waypoint) *Point { return &v.Position }),
		member("isUserWaypoint", required|cosmetic, boolean, func(v *Waypoint) *bool { return &v.ByUser }),
	)
	connection := objectOf(func(v *Connection) (extra, *Source) { return &v.Extra, &v.Source },
		member("id", required, text, func(v *Connection) *string { return &v.ID }),
		member("sourceNodeId", essential, text, func(v *Connection) *string { return &v.From }),
		member("sourcePortIndex", essential, integer, func(v *Connection) *int { return &v.FromPort }),
		member("targetNodeId", essential, text, func(v *Connection) *string { return &v.To }),
		member("targetPortIndex", essential, integer, func(v *Connection) *int { return &v.ToPort }),
		member("label", optional, text, func(v *Connection) *string { return &v.Label }),
		member("waypoints", cosmetic, listOf(&waypoint), func(v *Connection) *[]Waypoint { return &v.Waypoints }),
	)
	annotation := objectOf(func(v *Annotation) (extra, *Source) { return &v.Extra, &v.Source },
		member("id", required|cosmetic, text, func(v *Annotation) *string { return &v.ID }),
		member("position", required|cosmetic, point, func(v *Annotation) *Point { return &v.Position }),
		member("content", required|cosmetic, text, func(v *Annotation) *string { return &v.Content }),
		member("width", required|cosmetic, number, func(v *Annotation) *float64 { return &v.Width }),
		member("height", required|cosmetic, number, func(v *Annotation) *float64 { return &v.Height }),
		member("color", cosmetic, text, func(v *Annotation) *string { return &v.Color }),
		member("fontSize", cosmetic, number, func(v *Annotation) *float64 { return &v.FontSize }),
	)
	event := objectOf(func(v *Event) (extra, *Source) { return &v.Extra, &v.Source },
		member("id", required, text, func(v *Event) *string { return &v.ID }),
		member("type", essential, text, func(v *Event) *string { return &v.Type }),
		member("name", required, text, func(v *Event) *string { return &v.Name }),
		member("position", required|cosmetic, point, func(v *Event) *Point { return &v.Position }),
		member("params", required, params, func(v *Event) *[]Param { return &v.Params }),
		member("color", cosmetic, text, func(v *Event) *string { return &v.Color }),
	)
	graph = objectOf(func(v *Graph) (extra, *Source) { return &v.Extra, &v.Source },
		member("nodes", essential, listOf(new(pointerTo(&node))), func(v *Graph) *[]*Node { return &v.Nodes }),
		presized(
			member("connections", required, listOf(&connection), func(v *Graph) *[]Connection { return &v.Connections }),
		),
		member("annotations", cosmetic, listOf(&annotation), func(v *Graph) *[]Annotation { return &v.Annotations }),
		member("events", optional, listOf(&event), func(v *Graph) *[]Event { return &v.Events }),
	)
	code := objectOf(func(v *CodeContext) (extra, *Source) { return &v.Extra, &v.Source },
		member("code", required, text, func(v *CodeContext) *string { return &v.Code }),
	)
	settings := objectOf(func(v *Settings) (extra, *Source) { return &v.Extra, &v.Source },
		member("duration", required, expression, func(v *Settings) *Expr { return &v.Duration }),
		member("dt", required, expression, func(v *Settings) *Expr { return &v.Dt }),
		member("solver", optional, text, func(v *Settings) *string { return &v.Solver }),
		member("adaptive", optional, expression, func(v *Settings) *Expr { return &v.Adaptive }),
		member("atol", required, expression, func(v *Settings) *Expr { return &v.Atol }),
		member("rtol", required, expression, func(v *Settings) *Expr { return &v.Rtol }),
		member("ftol", required, expression, func(v *Settings) *Expr { return &v.Ftol }),
		member("dt_min", required, expression, func(v *Settings) *Expr { return &v.DtMin }),
		member("dt_max", required, expression, func(v *Settings) *Expr { return &v.DtMax }),
		member("ghostTraces", cosmetic, integer, func(v *Settings) *int { return &v.GhostTraces }),
		member("plotResults", cosmetic, boolean, func(v *Settings) *bool { return &v.PlotResults }),
	)
	toolbox := objectOf(func(v *Toolbox) (extra, *Source) { return &v.Extra, &v.Source },
		member("id", required|cosmetic, text, func(v *Toolbox) *string { return &v.ID }),
		member("displayName", required|cosmetic, text, func(v *Toolbox) *string { return &v.DisplayName }),
		member("source", optional, rawJSON, func(v *Toolbox) *string { return &v.Install }),
		member("importPath", required, text, func(v *Toolbox) *string { return &v.ImportPath }),
		member("eventsImportPath", optional, text, func(v *Toolbox) *string { return &v.EventsImportPath }),
		member("installedVersion", cosmetic, text, func(v *Toolbox) *string { return &v.InstalledVersion }),
	)
	modelFields := []field[Model]{
		member("version", required|versioned, text, func(v *Model) *string { return &v.Version }),
		member("metadata", required|cosmetic, metadata, func(v *Model) *Metadata { return &v.Metadata }),
		member("graph", required, graph, func(v *Model) *Graph { return &v.Graph }),
		member("events", optional, listOf(&event), func(v *Model) *[]Event { return &v.Events }),
		member("codeContext", optional, code, func(v *Model) *CodeContext { return &v.CodeContext }),
		member("simulationSettings", optional, settings, func(v *Model) *Settings { return &v.Settings }),
		member("requiredToolboxes", optional, listOf(&toolbox), func(v *Model) *[]Toolbox { return &v.Toolboxes }),
	}
	model := objectOf(func(v *Model) (extra, *Source) { return &v.Extra, &v.Source }, modelFields...)

	// A component's content has a node, or any of a model's members.
	contentFields := []field[Component]{
		member("node", optional, pointerTo(&node), func(v *Component) **Node { return &v.Node }),
	}
	inContent := func(v *Component) *Model { return &v.Content }
	for _, f := range modelFields {
		contentFields = append(contentFields, member(f.name, f.need&^required, f.codec, inContent))
	}
	content := objectOf(func(v *Component) (extra, *Source) { return &v.Content.Extra, &v.Content.Source },
		contentFields...,
	)
	component := objectOf(func(v *Component) (extra, *Source) { return &v.Extra, &v.Source },
		member("version", required|versioned, text, func(v *Component) *string { return &v.Version }),
		member("type", essential, text, func(v *Component) *string { return &v.Type }),
		member("metadata", required|cosmetic, metadata, func(v *Component) *Metadata { return &v.Metadata }),
		field[Component]{name: "content", need: required, codec: content},
	)
	return codecs{model: model, component: component, node: node}
}

// presized makes room for as many connections as the graph has nodes, which is near the
// truth in most. Growing the list step by step takes a sixth of the time of reading.
func presized(connections field[Graph]) field[Graph] {
	read := connections.read
	connections.read = func(d *decoder, g *Graph) (misfit string) {
		g.Connections = make([]Connection, 0, len(g.Nodes))
		misfit = read(d, g)
		if len(g.Connections) == 0 {
			g.Connections = nil
		}
		return misfit
	}
	return connections
}
