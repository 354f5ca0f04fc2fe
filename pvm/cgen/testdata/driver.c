/* This drives two instances of the model "ramp" of fmu_test.go, whose x is rate + 2 * rate * t. */
#include "fmu.c"

enum { RATE, SLOPE, SIZE, EXTRA, X };

#if VERSION == 2
#define STATE(verb, rest) FMI(verb##FMUstate##rest)
#define DESERIALIZE fmi2DeSerializeFMUstate
static const callbacks silent;
static instance *make(void)
{
    instance *in = fmi2Instantiate("one", 1, token, "", &silent, 0, 0);
    fmi2SetupExperiment(in, 0, 0, 0, 0, 0);
    fmi2EnterInitializationMode(in);
    return in;
}
static int put(instance *in, reference r, double value) { return fmi2SetReal(in, &r, 1, &value); }
static double read_value(instance *in, reference r)
{
    double value = -1;
    fmi2GetReal(in, &r, 1, &value);
    return value;
}
static int go(instance *in, double from) { return fmi2DoStep(in, from, 1, 0); }
#else
#define STATE(verb, rest) FMI(verb##FMUState##rest)
#define DESERIALIZE fmi3DeserializeFMUState
static instance *make(void)
{
    instance *in = fmi3InstantiateCoSimulation("one", token, "", 0, 0, 0, 0, NULL, 0, NULL, NULL, NULL);
    fmi3EnterInitializationMode(in, 0, 0, 0, 0, 0);
    return in;
}
static int put(instance *in, reference r, double value) { return fmi3SetFloat64(in, &r, 1, &value, 1); }
static double read_value(instance *in, reference r)
{
    double value = -1;
    fmi3GetFloat64(in, &r, 1, &value, 1);
    return value;
}
static int go(instance *in, double from)
{
    boolean flags[3];
    double reached;
    return fmi3DoStep(in, from, 1, 0, &flags[0], &flags[1], &flags[2], &reached);
}
#endif

int main(void)
{
    instance *first = make(), *second = make();
    printf("early %g", read_value(first, X));
    put(first, RATE, 5);
    printf(" %g\n", read_value(first, X));

    FMI(ExitInitializationMode)(first);
    FMI(ExitInitializationMode)(second);
    go(first, 0);
    go(second, 0);
    printf("first %g second %g\n", read_value(first, X), read_value(second, X));

    state *saved = NULL, *copy = NULL;
    STATE(Get, )(first, &saved);
    put(first, RATE, 2);
    go(first, 1);
    printf("changed %g\n", read_value(first, X));

    STATE(Set, )(first, saved);
    printf("restored %g", read_value(first, X));
    go(first, 1);
    printf(" %g\n", read_value(first, X));

    size_t size;
    STATE(Serialized, Size)(first, saved, &size);
    char *bytes = malloc(size);
    STATE(Serialize, )(first, saved, bytes, size);
    DESERIALIZE(second, bytes, size, &copy);
    STATE(Set, )(second, copy);
    printf("read back %g\n", read_value(second, X));
    printf("refused %d %d %d\n", put(second, SLOPE, 1), go(second, 7), DESERIALIZE(second, bytes, size - 1, &copy));

    free(bytes);
    STATE(Free, )(first, &saved);
    STATE(Free, )(first, &copy);
    FMI(FreeInstance)(first);
    FMI(FreeInstance)(second);
    return 0;
}
