//go:build !purego

#include "textflag.h"
#include "go_asm.h"

GLOBL ·runCallsAddress(SB), NOPTR|RODATA, $8
DATA ·runCallsAddress(SB)/8, $runCalls<>(SB)

GLOBL ·guard2Address(SB), NOPTR|RODATA, $8
DATA ·guard2Address(SB)/8, $guard2<>(SB)

GLOBL ·guard3Address(SB), NOPTR|RODATA, $8
DATA ·guard3Address(SB)/8, $guard3<>(SB)

GLOBL lineFormat<>(SB), NOPTR|RODATA, $24
DATA lineFormat<>+0(SB)/8, $"[fmi sta"
DATA lineFormat<>+8(SB)/8, $"tus %d] "
DATA lineFormat<>+16(SB)/4, $"%s\n\x00"

// size_t runCalls(call *calls, size_t count)
//
// Whole numbers and floats have registers of their own, and a function ignores
// those that it has no argument for. So all calls can be made alike.
TEXT runCalls<>(SB), NOSPLIT|NOFRAME, $0
	// Three pushes also leave the stack aligned to 16 bytes.
	PUSHQ BX
	PUSHQ R12
	PUSHQ R13
	MOVQ  DI, BX   // the next call
	MOVQ  SI, R12  // how many there are
	XORL  R13, R13 // how many are done

next:
	CMPQ  R13, R12
	JGE   done
	MOVQ  call_args+0(BX), DI
	MOVQ  call_args+8(BX), SI
	MOVQ  call_args+16(BX), DX
	MOVQ  call_args+24(BX), CX
	MOVQ  call_args+32(BX), R8
	MOVQ  call_args+40(BX), R9
	MOVSD call_time(BX), X0
	MOVSD call_size(BX), X1
	MOVQ  call_function(BX), AX
	CALL  AX

	MOVL AX, call_status(BX)
	CMPL AX, $const_statusWarning
	JHI  done
	ADDQ $call__size, BX
	INCQ R13
	JMP  next

done:
	MOVQ R13, AX
	POPQ R13
	POPQ R12
	POPQ BX
	RET

// The guards jump to Go's logger with all arguments in place, if they are called
// on the guarded thread. The first word of a thread's FS segment is its pthread_t.
TEXT guard2<>(SB), NOSPLIT|NOFRAME, $0
	MOVQ 0(FS), R10
	CMPQ R10, ·guardedThread(SB)
	JNE  elsewhere
	MOVQ ·goLoggers+0(SB), R10
	JMP  R10

elsewhere:
	MOVQ R8, CX // the third argument is the status, and the fifth the message
	JMP  printLine<>(SB)

TEXT guard3<>(SB), NOSPLIT|NOFRAME, $0
	MOVQ 0(FS), R10
	CMPQ R10, ·guardedThread(SB)
	JNE  elsewhere
	MOVQ ·goLoggers+8(SB), R10
	JMP  R10

elsewhere:
	MOVQ SI, DX // the second argument is the status, and the fourth the message
	JMP  printLine<>(SB)

// printLine is dprintf(2, lineFormat, DX, CX).
TEXT printLine<>(SB), NOSPLIT|NOFRAME, $0
	MOVL $2, DI
	LEAQ lineFormat<>(SB), SI
	XORL AX, AX
	MOVQ ·dprintf(SB), R10
	JMP  R10
