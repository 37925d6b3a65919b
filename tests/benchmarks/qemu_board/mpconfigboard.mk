# A board for MicroPython's qemu port that is as near to a Pico 2 as it gets: Thumb-2, single precision, FAT.
QEMU_ARCH = arm
QEMU_MACHINE = mps2-an386
LDSCRIPT = mcu/arm/mps2.ld
SRC_BOARD_O = shared/runtime/gchelper_native.o shared/runtime/gchelper_thumb2.o
FROZEN_MANIFEST =

CFLAGS += -mthumb -mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16
CFLAGS += -DQEMU_SOC_MPS2 -DMICROPY_HW_MCU_NAME='"Cortex-M4F"'
SUPPORTS_HARDWARE_FP_SINGLE = 1

# As in ports/rp2/mpconfigport.h.
MICROPY_VFS_FAT = 1
SRC_C += shared/timeutils/timeutils.c
CFLAGS += -DMICROPY_OPT_COMPUTED_GOTO=1 -DMICROPY_GC_STACK_ENTRY_TYPE=uint16_t
CFLAGS += -DMICROPY_FATFS_ENABLE_LFN=2 -DMICROPY_FATFS_LFN_CODE_PAGE=437 -DMICROPY_FATFS_RPATH=2
CFLAGS += -DMICROPY_FATFS_NORTC=1

# A Pico 2 has a heap of about 480 kB. The rest is for the simulated chips.
MICROPY_HEAP_SIZE = 560000
MICROPY_STACK_SIZE = 32768
