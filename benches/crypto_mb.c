/* Signs with Intel's crypto_mb, for the benchmark's section `crypto-mb`.
 *
 * Stdin has p, q, dp, dq and qinv of a 2048-bit key, with the lowest byte first, and then blocks to sign.
 * Each block is signed as many times as the argument says, and its signature goes to stdout. */

#include <crypto_mb/rsa.h>
#include <stdio.h>
#include <stdlib.h>

enum { BITS = 2048, LANES = 8 };

int main(int count, char **arguments) {
    static int64u numbers[5][BITS / 2 / 64];
    static int8u block[BITS / 8], signatures[LANES][BITS / 8];
    const int64u *keys[5][LANES];
    const int8u *inputs[LANES];
    int8u *outputs[LANES];
    if (count != 2 || fread(numbers, sizeof numbers, 1, stdin) != 1) return 2;
    for (int lane = 0; lane < LANES; lane++) {
        for (int number = 0; number < 5; number++) keys[number][lane] = numbers[number];
        inputs[lane] = block;
        outputs[lane] = signatures[lane];
    }

    const mbx_RSA_Method *method = mbx_RSA_private_crt_Method(BITS);
    if (!method) return 1;
    int8u *scratch = malloc(mbx_RSA_Method_BufSize(method));
    while (fread(block, sizeof block, 1, stdin) == 1) {
        for (int done = 0; done < atoi(arguments[1]); done += LANES) {
            if (mbx_rsa_private_crt_mb8(inputs, outputs, keys[0], keys[1], keys[2], keys[3], keys[4], BITS, method, scratch)) return 1;
        }
        fwrite(signatures[0], sizeof block, 1, stdout);
        fflush(stdout);
    }
    return 0;
}
