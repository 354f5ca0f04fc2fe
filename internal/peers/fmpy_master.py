# A Jacobi master on FMPy's classes. It reads a job from truck.go, and prints the
# seconds that its steps took and the last value on the first wire.
import json
import sys
import tempfile
import time

import fmpy
from fmpy.fmi2 import FMU2Slave

job = json.load(sys.stdin)
system, wires = job["System"], job["Wires"]
scratch = tempfile.TemporaryDirectory()
models, references = {}, {}

for component in system["Components"]:
    name = component["Name"]
    description = fmpy.read_model_description(component["File"], validate=False)
    references[name] = {v.name: v.valueReference for v in description.modelVariables}
    models[name] = FMU2Slave(
        guid=description.guid,
        modelIdentifier=description.coSimulation.modelIdentifier,
        unzipDirectory=scratch.name,
        instanceName=name,
        libraryPath=job["Libraries"][name],
    )
    models[name].instantiate()

for value in system["InitialValues"]:
    name = value["Component"]
    models[name].setReal([references[name][value["Variable"]]], [value["Value"]])


def ends(name, side):
    """Returns the numbers of a model's wires, and its references at their ends."""
    numbers = [i for i, wire in enumerate(wires) if wire[side]["Owner"] == name]
    return numbers, [references[name][wires[i][side]["Name"]] for i in numbers]


parts = [(model, *ends(name, "To"), *ends(name, "From")) for name, model in models.items()]


def exchange(values, act):
    fresh = values[:]
    for model, inputs, input_references, outputs, output_references in parts:
        model.setReal(input_references, [values[i] for i in inputs])
        act(model)
        for i, value in zip(outputs, model.getReal(output_references)):
            fresh[i] = value
    return fresh


values = [0.0] * len(wires)
for model in models.values():
    model.setupExperiment(startTime=0)
    model.enterInitializationMode()
for _ in models:
    values = exchange(values, lambda model: None)
values = exchange(values, lambda model: model.exitInitializationMode())

size = system["StepSize"]
start = time.perf_counter()
for k in range(job["Steps"]):
    values = exchange(values, lambda model: model.doStep(k * size, size))
print("\nresult", time.perf_counter() - start, values[0])
