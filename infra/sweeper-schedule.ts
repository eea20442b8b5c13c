import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { Schedule, ScheduleExpression } from 'aws-cdk-lib/aws-scheduler';
import { LambdaInvoke } from 'aws-cdk-lib/aws-scheduler-targets';
import { Duration } from 'aws-cdk-lib/core';
import type { Construct } from 'constructs';

export const SWEEP_INTERVAL = Duration.minutes(5);

/** A failed run is never retried: the next one finds the same work. */
export function scheduleSweeper(scope: Construct, sweeper: IFunction): void {
  sweeper.configureAsyncInvoke({ retryAttempts: 0, maxEventAge: SWEEP_INTERVAL });
  new Schedule(scope, 'SweeperSchedule', {
    schedule: ScheduleExpression.rate(SWEEP_INTERVAL),
    target: new LambdaInvoke(sweeper, { retryAttempts: 0, maxEventAge: SWEEP_INTERVAL }),
  });
}
