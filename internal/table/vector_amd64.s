//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define SPLAT(value, x, y) MOVL $value, AX; VMOVD AX, x; VPBROADCASTD x, y

// DIGITS turns the 16 digit values in X0 into a number in AX, and leaves that
// of the first eight in CX.
#define DIGITS \
	VPMADDUBSW X11, X0, X0; \
	VPMADDWD   X12, X0, X0; \
	VPACKUSDW  X0, X0, X0;  \
	VPMADDWD   X13, X0, X0; \
	VMOVQ      X0, AX;      \
	MOVL       AX, CX;      \
	SHRQ       $32, AX;     \
	IMUL3Q     $100000000, CX, BX; \
	ADDQ       BX, AX

// func parseVectors(job *vectorJob, tables *vectorTables)
//
// The next row's start comes from the line feeds alone, so that the processor
// can work on several rows at once. No load reaches 80 bytes past a row's start.
//
//	DI  job         SI  the row's text    R8   its non-digits, a bit each, less those passed
//	R15 tables      R9  a cell's start    R10  its end
//	R11 row         R12 the column        R13  the row's line feed
//	R14 the end of job.columns
TEXT ·parseVectors(SB), NOSPLIT, $0-16
	MOVQ job+0(FP), DI
	MOVQ tables+8(FP), R15
	MOVQ vectorJob_text(DI), SI
	ADDQ SI, vectorJob_end(DI)
	MOVQ vectorJob_row(DI), R11
	MOVQ vectorJob_columnCount(DI), R14
	SHLQ $4, R14
	LEAQ vectorJob_columns(DI)(R14*1), R14
	SPLAT(0x0a0a0a0a, X7, Y7)   // line feeds
	SPLAT(0x50505050, X8, Y8)   // moves '0' to -128
	SPLAT(0x89898989, X9, Y9)   // where that moves '9'
	SPLAT(0x30303030, X10, Y10) // '0'
	SPLAT(0x010a010a, X11, Y11) // 10, 1
	SPLAT(0x00010064, X12, Y12) // 100, 1
	SPLAT(0x00012710, X13, Y13) // 10000, 1

row:
	CMPQ      SI, vectorJob_end(DI)
	JAE       done
	CMPQ      R11, vectorJob_limit(DI)
	JGE       done
	VMOVDQU   (SI), Y0
	VPCMPEQB  Y7, Y0, Y1
	VPMOVMSKB Y1, R13
	VPADDB    Y8, Y0, Y0
	VPCMPGTB  Y9, Y0, Y0
	VPMOVMSKB Y0, R8
	TESTL     R13, R13
	JZ        long

cells:
	TZCNTQ R13, R13
	XORL   R9, R9
	LEAQ   vectorJob_columns(DI), R12

cell:
	MOVBLZX (SI)(R9*1), AX
	CMPB    AX, $' '
	JEQ     space
	CMPB    vectorColumn_kind(R12), $const_gidColumn
	JB      value
	JA      population

	// A GID has 1 to 15 digits, and fits in 32 bits.
	TZCNTQ  R8, R10
	BLSRQ   R8, R8
	MOVQ    R10, DX
	SUBQ    R9, DX
	LEAQ    -1(DX), AX
	CMPQ    AX, $15
	JAE     done
	SHLQ    $4, DX
	VMOVDQU (SI)(R9*1), X0
	VPSUBB  X10, X0, X0
	VPSHUFB vectorTables_alignRight(R15)(DX*1), X0, X0
	DIGITS
	MOVL    AX, CX
	CMPQ    AX, CX
	JNE     done

store:
	MOVQ    vectorColumn_out(R12), BX
	MOVL    AX, (BX)(R11*4)

stored:
	ADDQ    $vectorColumn__size, R12
	MOVBLZX (SI)(R10*1), AX
	CMPQ    R12, R14
	JEQ     last
	LEAQ    1(R10), R9
	CMPB    AX, vectorJob_separators(DI)
	JEQ     cell
	CMPB    AX, vectorJob_separators+1(DI)
	JEQ     cell
	JMP     done

last:
	CMPQ R10, R13
	JNE  tail

next:
	LEAQ 1(SI)(R13*1), SI
	INCQ R11
	JMP  row

value:
	// The sign is taken without a branch, as a network's signs are random.
	BLSRQ   R8, BX
	XORL    CX, CX
	CMPB    AX, $'-'
	CMOVQEQ BX, R8
	SETEQ   CX
	ADDQ    CX, R9
	SHLL    $31, CX
	VMOVD   CX, X2

	// There are 1 to 15 digits, and then perhaps a mark and more.
	TZCNTQ  R8, R10
	BLSRQ   R8, R8
	MOVQ    R10, DX
	SUBQ    R9, DX
	LEAQ    -1(DX), AX
	CMPQ    AX, $15
	JAE     done
	MOVBLZX (SI)(R10*1), AX
	CMPB    AX, vectorJob_mark(DI)
	JNE     convert
	TZCNTQ  R8, R10
	BLSRQ   R8, R8

convert:
	VMOVDQU (SI)(R9*1), X0
	VMOVSD  vectorTables_scale(R15)(DX*8), X1
	NEGQ    R9
	ADDQ    R10, R9
	SHLQ    $4, R9
	SHLQ    $4, DX
	VPSUBB  X10, X0, X0
	VPAND   vectorTables_keep(R15)(R9*1), X0, X0
	VPSHUFB vectorTables_dropMark(R15)(DX*1), X0, X0
	DIGITS

	// Digits past the 15th are cut. With 13 significant ones left, that moves
	// the value by less than 2^14 of its last bits.
	CMPQ R9, $(16*16)
	JBE  round
	CMPL CX, $100000
	JB   done

round:
	// As nearHalfway does, with that margin.
	VCVTSI2SDQ AX, X1, X0
	VMULSD     X1, X0, X0
	VMOVD      X0, AX
	SUBL       $((1<<28)-(1<<14)), AX
	ANDL       $((1<<29)-1), AX
	CMPL       AX, $(1<<15)
	JBE        done
	VCVTSD2SS  X0, X0, X0
	VPOR       X2, X0, X0
	VMOVD      X0, AX
	JMP        store

population:
	// The cell must start with the name. What follows it is checked as for any cell.
	VMOVDQU   (SI)(R9*1), X0
	VPCMPEQB  vectorJob_population(DI), X0, X0
	VPMOVMSKB X0, AX
	ANDNL     vectorJob_populationBits(DI), AX, AX
	JNZ       done
	MOVQ      vectorJob_populationSize(DI), R10
	ADDQ      R9, R10

	// The non-digits up to and including the byte after the name are passed.
	MOVQ R10, CX
	MOVQ $-2, AX
	SHLQ CX, AX
	ANDQ AX, R8
	JMP  stored

space:
	INCQ  R9
	BLSRQ R8, R8
	JMP   cell

tail:
	// A separator, a carriage return, or both may end the row.
	CMPB AX, vectorJob_separators(DI)
	JEQ  separated
	CMPB AX, vectorJob_separators+1(DI)
	JNE  return

separated:
	INCQ R10
	CMPQ R10, R13
	JEQ  next

return:
	CMPB (SI)(R10*1), $'\r'
	JNE  done
	INCQ R10
	CMPQ R10, R13
	JEQ  next
	JMP  done

long:
	VMOVDQU   32(SI), Y0
	VPCMPEQB  Y7, Y0, Y1
	VPMOVMSKB Y1, R13
	VPADDB    Y8, Y0, Y0
	VPCMPGTB  Y9, Y0, Y0
	VPMOVMSKB Y0, AX
	SHLQ      $32, AX
	ORQ       AX, R8
	SHLQ      $32, R13
	JNZ       cells

done:
	SUBQ vectorJob_text(DI), SI
	MOVQ SI, vectorJob_used(DI)
	MOVQ R11, vectorJob_row(DI)
	VZEROUPPER
	RET
