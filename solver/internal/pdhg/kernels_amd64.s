#include "go_asm.h"
#include "textflag.h"

// This file holds the vectorised forms of the loops in kernels.go. A register holds one block.

// ADD_ENTRY adds the input of an entry to the lanes of sum that its mask selects.
#define ADD_ENTRY(offset, sum) \
	MOVL         offset(SI), AX     \
	MOVL         (offset+4)(SI), R9 \
	VBROADCASTSS (BX)(AX*4), Y8     \
	VANDPS       (R8)(R9*1), Y8, Y8 \
	VADDPS       Y8, sum, sum

// func multiplyAVX(out, in []float32, entries []entry, ends []int32)
TEXT ·multiplyAVX(SB), NOSPLIT, $0-96
	MOVQ out_base+0(FP), DI
	MOVQ out_len+8(FP), CX
	MOVQ in_base+24(FP), BX
	MOVQ entries_base+48(FP), R10
	MOVQ ends_base+72(FP), DX
	LEAQ ·laneMasks(SB), R8
	MOVQ R10, SI
	SHRQ $3, CX
	JZ   done

block:
	ADDQ   $4, DX
	MOVL   (DX), R11
	LEAQ   (R10)(R11*8), R11
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3
	CMPQ   SI, R11
	JAE    store

entries:
	ADD_ENTRY(0, Y0)
	ADD_ENTRY(8, Y1)
	ADD_ENTRY(16, Y2)
	ADD_ENTRY(24, Y3)
	ADDQ $32, SI
	CMPQ SI, R11
	JB   entries

store:
	VADDPS  Y1, Y0, Y0
	VADDPS  Y3, Y2, Y2
	VADDPS  Y2, Y0, Y0
	VMOVUPS Y0, (DI)
	ADDQ    $32, DI
	DECQ    CX
	JNZ     block

done:
	VZEROUPPER
	RET

// func updateAVX(sums *[8]float32, v *variables, from, to int, target, keep float32)
TEXT ·updateAVX(SB), NOSPLIT, $0-40
	MOVQ         v+8(FP), DI
	MOVQ         variables_value(DI), R8
	MOVQ         variables_anchor(DI), R9
	MOVQ         variables_step(DI), R10
	MOVQ         variables_product(DI), R11
	MOVQ         variables_next(DI), R12
	MOVQ         variables_reflected(DI), R13
	MOVQ         from+16(FP), AX
	MOVQ         to+24(FP), CX
	VBROADCASTSS target+32(FP), Y4
	VBROADCASTSS keep+36(FP), Y5
	VXORPS       Y6, Y6, Y6
	VXORPS       Y7, Y7, Y7
	CMPQ         AX, CX
	JGE          done

block:
	VMOVUPS (R8)(AX*4), Y0
	VMOVUPS (R9)(AX*4), Y2
	VMOVUPS (R11)(AX*4), Y1
	VSUBPS  Y4, Y1, Y1
	VMULPS  (R10)(AX*4), Y1, Y1
	VADDPS  Y0, Y1, Y1
	VMAXPS  Y6, Y1, Y1 // Y6, which is 0, also replaces NaN.
	VMOVUPS Y1, (R12)(AX*4)
	VADDPS  Y1, Y1, Y1
	VSUBPS  Y0, Y1, Y1
	VMOVUPS Y1, (R13)(AX*4)
	VADDPS  Y1, Y7, Y7
	VSUBPS  Y2, Y1, Y1
	VMULPS  Y5, Y1, Y1
	VADDPS  Y2, Y1, Y1
	VMOVUPS Y1, (R8)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JL      block

done:
	MOVQ    sums+0(FP), DI
	VMOVUPS Y7, (DI)
	VZEROUPPER
	RET
