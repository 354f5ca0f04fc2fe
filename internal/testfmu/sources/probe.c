/* A model for tests, of the FMI version in FMI_VERSION. It echoes a value of each
   type, integrates its input, and fails in the way that its parameter "fault" says. */
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { U, Y, P, X, FAULT, FAULT_TIME, WORK, TIME, STEPS, INSTANCES, REALS };
enum { TEXT_IN = 30, TEXT_OUT, NOTE, SIZE = 100, ARRAY_IN, ARRAY_OUT };
enum { NONE, WARN, DISCARD, FAIL, CRASH, EXIT, HANG, STOP, ABORT, LOG_FROM_THREAD, FORK, STOP_EARLY };
enum { OK, WARNING, DISCARDED, ERROR };

typedef void (*Logger)(void *, const char *, int, const char *, const char *, ...);
typedef void (*Logger3)(void *, int, const char *, const char *);

typedef struct {
	char name[64], text[256], note[64];
	Logger logger;
	void *environment;
	double reals[REALS], array[16];
	uint64_t wholes[100], size;
	size_t textSize;
	bool stopped, watched, logging;
	double tolerance, stop; /* 0 if the model is not told */
	char notePath[4096];
} Model;

static int instances;

static void say(Model *m, int status, const char *what, double value) {
#if FMI_VERSION == 3
	char line[200];
	snprintf(line, sizeof line, "%s %g in step %d", what, value, (int)m->reals[STEPS]);
	((Logger3)m->logger)(m->environment, status, "test", line);
#else
	m->logger(m->environment, m->name, status, "test", "%s %g in step %d", what, value, (int)m->reals[STEPS]);
#endif
}

/* An instance whose name starts with "watch" logs its calls. One named "watch-exit"
   fails in the call "exit", and so on. */
static int called(Model *m, const char *call, double value) {
	if (!m->watched) return OK;
	int status = m->name[5] == '-' && strcmp(m->name + 6, call) == 0 ? ERROR : OK;
	say(m, status, call, value);
	return status;
}

static Model *create(const char *name, const char *folder, const char *file, void *logger, void *environment,
		bool logging) {
	Model *m = calloc(1, sizeof *m);
	snprintf(m->name, sizeof m->name, "%s", name);
	m->logger = (Logger)logger;
	m->environment = environment;
	m->logging = logging;
	m->watched = strncmp(name, "watch", 5) == 0;
	if (strcmp(name, "refused") == 0) {
		say(m, ERROR, "no licence for", 1);
		free(m);
		return NULL;
	}

	snprintf(m->notePath, sizeof m->notePath, "%s%s", folder + (FMI_VERSION < 3 ? strlen("file://") : 0), file);
	FILE *note = fopen(m->notePath, "r");
	if (note) {
		fgets(m->note, sizeof m->note, note);
		fclose(note);
	}

	m->reals[P] = 1;
	m->size = 2;
	m->array[0] = 3;
	m->array[1] = 4;
	instances++;
	return m;
}

static void *logFromThread(void *m) {
	say(m, OK, "another thread at", 0);
	return NULL;
}

static int misbehave(Model *m, double time) {
	pthread_t thread;
	switch ((int)m->reals[FAULT]) {
	case WARN: say(m, WARNING, "doubt at", time); return WARNING;
	case DISCARD: say(m, DISCARDED, "too long at", time); return DISCARDED;
	case FAIL: say(m, ERROR, "diverged at", time); return ERROR;
	case CRASH: printf("last words\n"); *(volatile int *)0 = 1;
	case EXIT: say(m, OK, "leaving at", time); exit(0);
	case ABORT: abort();
	case LOG_FROM_THREAD: pthread_create(&thread, NULL, logFromThread, m); pthread_join(thread, NULL); break;
	case FORK: printf("process %d\n", fork());
	case HANG: say(m, OK, "waiting at", time); for (;;) sleep(1);
	case STOP_EARLY: m->reals[TIME] = time;
	case STOP: m->stopped = true; return FMI_VERSION == 3 ? OK : DISCARDED;
	}
	return OK;
}

static int step(Model *m, double time, double size) {
	called(m, "step from", time);
	called(m, "by", size);
	for (volatile double i = 0; i < m->reals[WORK]; i++) {}
	m->reals[X] += size * m->reals[U];
	m->reals[TIME] = time + size;
	m->reals[STEPS]++;
	return m->reals[FAULT] && time >= m->reals[FAULT_TIME] ? misbehave(m, time) : OK;
}

static int getReals(Model *m, const unsigned *refs, size_t count, double *values) {
	m->reals[Y] = m->reals[U] + m->reals[P];
	m->reals[INSTANCES] = instances;
	for (size_t i = 0; i < count; i++) {
		if (refs[i] < REALS) *values++ = m->reals[refs[i]];
		for (size_t k = 0; refs[i] >= ARRAY_IN && k < m->size; k++)
			*values++ = m->array[k] * (refs[i] == ARRAY_OUT ? 2 : 1);
	}
	return called(m, "get", count);
}

static int setReals(Model *m, const unsigned *refs, size_t count, const double *values) {
	for (size_t i = 0; i < count; i++) {
		if (refs[i] == P && *values < 0) {
			say(m, ERROR, "p must not be", *values);
			return ERROR;
		}
		called(m, "set", *values);
		if (refs[i] < REALS) m->reals[refs[i]] = *values++;
		for (size_t k = 0; refs[i] == ARRAY_IN && k < m->size; k++) m->array[k] = *values++;
	}
	return OK;
}

#define JOIN(a, b, c) a##b##c
#define NUMBERED(version, name) JOIN(fmi, version, name)
#if FMI_VERSION == 1
#define API(name) probe_fmi##name
#else
#define API(name) NUMBERED(FMI_VERSION, name)
#endif

/* An input has an even reference, and its output the next. */
#define ECHO(name, T) \
	int API(Get##name)(Model *m, const unsigned *refs, size_t count, T *values) { \
		for (size_t i = 0; i < count; i++) memcpy(&values[i], refs[i] == SIZE ? &m->size : &m->wholes[refs[i] & ~1], sizeof(T)); \
		return OK; \
	} \
	int API(Set##name)(Model *m, const unsigned *refs, size_t count, const T *values) { \
		for (size_t i = 0; i < count; i++) memcpy(refs[i] == SIZE ? &m->size : &m->wholes[refs[i]], &values[i], sizeof(T)); \
		return OK; \
	}

int API(GetString)(Model *m, const unsigned *refs, size_t count, const char **values) {
	for (size_t i = 0; i < count; i++) values[i] = refs[i] == NOTE ? m->note : m->text;
	return OK;
}

int API(SetString)(Model *m, const unsigned *refs, size_t count, const char **values) {
	snprintf(m->text, sizeof m->text, "%s", values[0]);
	return OK;
}

#if FMI_VERSION < 3
int API(GetReal)(Model *m, const unsigned *r, size_t n, double *v) { return getReals(m, r, n, v); }
int API(SetReal)(Model *m, const unsigned *r, size_t n, const double *v) { return setReals(m, r, n, v); }
int API(DoStep)(Model *m, double time, double size) { return step(m, time, size); }
ECHO(Integer, int)
#endif

#if FMI_VERSION == 1
typedef struct { void *logger, *allocate, *release, *stepFinished; } Callbacks;

void *API(InstantiateSlave)(const char *name, const char *guid, const char *location, const char *mimeType,
		double timeout, char visible, char interactive, Callbacks callbacks, char logging) {
	Model *m = create(name, location, "/resources/note.txt", callbacks.logger, NULL, logging);
	if (m) m->environment = m;
	return m;
}
int API(InitializeSlave)(Model *m, double start, char hasStop, double stop) {
	m->reals[TIME] = start;
	m->stop = hasStop ? stop : 0;
	return called(m, "exit", start);
}
int API(TerminateSlave)(Model *m) { return called(m, "terminate", 0); }
void API(FreeSlaveInstance)(Model *m) { called(m, "free", 0); free(m); instances--; }
ECHO(Boolean, char)
#else
int API(ExitInitializationMode)(Model *m) { return called(m, "exit", 0); }
int API(Terminate)(Model *m) { return called(m, "terminate", 0); }
void API(FreeInstance)(Model *m) { called(m, "free", 0); free(m); instances--; }
#endif

#if FMI_VERSION == 2
void *fmi2Instantiate(const char *name, int kind, const char *guid, const char *location, void **callbacks,
		int visible, int logging) {
	return create(name, location, "/note.txt", callbacks[0], callbacks[4], logging);
}
int fmi2SetupExperiment(Model *m, int hasTolerance, double tolerance, double start, int hasStop, double stop) {
	m->tolerance = hasTolerance ? tolerance : 0;
	m->stop = hasStop ? stop : 0;
	m->reals[TIME] = start;
	return called(m, "start", start);
}
int fmi2EnterInitializationMode(Model *m) { return called(m, "enter", 0); }
int fmi2GetBooleanStatus(Model *m, int kind, int *value) { *value = m->stopped; return OK; }
int fmi2GetRealStatus(Model *m, int kind, double *value) { *value = m->reals[TIME]; return OK; }
ECHO(Boolean, int)
#endif

#if FMI_VERSION == 3
void *fmi3InstantiateCoSimulation(const char *name, const char *token, const char *resources, bool visible,
		bool logging, bool events, bool early, void *required, size_t count, void *environment, void *logger) {
	return create(name, resources, "note.txt", logger, environment, logging);
}
int fmi3EnterConfigurationMode(Model *m) { return OK; }
int fmi3ExitConfigurationMode(Model *m) { return OK; }
int fmi3EnterInitializationMode(Model *m, bool hasTolerance, double tolerance, double start, bool hasStop, double stop) {
	m->tolerance = hasTolerance ? tolerance : 0;
	m->stop = hasStop ? stop : 0;
	m->reals[TIME] = start;
	return called(m, "start", start);
}
int fmi3GetFloat64(Model *m, const unsigned *r, size_t n, double *v) { return getReals(m, r, n, v); }
int fmi3SetFloat64(Model *m, const unsigned *r, size_t n, const double *v) { return setReals(m, r, n, v); }

int fmi3DoStep(Model *m, double time, double size, bool final, bool *event, bool *terminate, bool *early, double *reached) {
	int status = step(m, time, size);
	*event = *early = false;
	*terminate = m->stopped;
	*reached = m->reals[TIME];
	return status;
}

int fmi3GetBinary(Model *m, const unsigned *refs, size_t count, size_t *sizes, const char **values) {
	for (size_t i = 0; i < count; i++) {
		sizes[i] = m->textSize;
		values[i] = m->text + 128;
	}
	return OK;
}

int fmi3SetBinary(Model *m, const unsigned *refs, size_t count, const size_t *sizes, const char **values) {
	m->textSize = sizes[0];
	memcpy(m->text + 128, values[0], sizes[0]);
	return OK;
}

ECHO(Boolean, bool) ECHO(Float32, float)
ECHO(Int8, int8_t) ECHO(Int16, int16_t) ECHO(Int32, int32_t) ECHO(Int64, int64_t)
ECHO(UInt8, uint8_t) ECHO(UInt16, uint16_t) ECHO(UInt32, uint32_t) ECHO(UInt64, uint64_t)
#endif
