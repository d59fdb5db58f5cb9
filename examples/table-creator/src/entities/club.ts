import { Constraints, DBTable, SQLInteger, SQLString } from '../annotations';

@DBTable
export class Club {
  @SQLInteger({ constraints: Constraints({ primaryKey: true }) }) id = 0;
  @SQLString({ name: 'CLUB_NAME', constraints: Constraints({ allowNull: false, unique: true }) }) name = '';
}
