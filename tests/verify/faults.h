/* The ways in which faulty.c can be wrong. It reads one from the variable IFE_TEST_FAULT. */
#ifndef TESTS_VERIFY_FAULTS_H
#define TESTS_VERIFY_FAULTS_H

typedef enum {
    FAULT_NONE = 'a',
    FAULT_REPEATED_POLYNOMIAL,
    FAULT_NO_CONSTANT,
    FAULT_SWAPPED_FUNCTIONS,
    FAULT_SCALED_FUNCTION,
    FAULT_GAP,
    FAULT_NO_KINK,
    FAULT_WRONG_LIFT,
    FAULT_NO_LIFT,
    FAULT_BOASTED_DEGREE,
    FAULT_NOT_FINITE,
    FAULT_READS_THREAD_COUNT
} element_fault;

#endif
